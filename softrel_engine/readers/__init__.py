"""Files to data: bytes become a clean table once, and the table becomes what a model needs."""
