"""Bytes, an archive, a workbook or a DataFrame become one clean table of cells, numbers and dates."""
