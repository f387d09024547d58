"""A queue with finitely many customers, phase-type arrivals and a rate for each service."""
