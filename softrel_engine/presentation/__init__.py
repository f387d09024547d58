"""A result as figures, CSV files and a report."""
