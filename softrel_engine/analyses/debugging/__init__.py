"""By when the errors are fixed, and with what probability."""
