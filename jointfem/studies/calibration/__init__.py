"""Effective properties: constants fitted so that predicted strengths meet tested ones."""
