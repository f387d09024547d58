"""How many failures to expect from a system of components, and which component matters most."""
