"""report.html. It is drawn without Matplotlib, whose import alone takes longer than a solve."""
