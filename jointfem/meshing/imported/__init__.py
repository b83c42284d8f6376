"""Reading the user's own mesh: one file per format, then the checks and the groups that all share."""
