"""A tracker's export as dated issues, which both a defect history and failure data are made from."""
