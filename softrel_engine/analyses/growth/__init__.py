"""How many faults are left, and when testing can stop."""
