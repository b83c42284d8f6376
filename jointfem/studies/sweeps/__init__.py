"""A case run over many values of its keys: the plan, the workers and the record."""
