"""High-order Markov chains of software runs (Yakovyna and Nytrebych)."""
