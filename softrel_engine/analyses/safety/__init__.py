"""How likely the system is to be in a safe state."""
