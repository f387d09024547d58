"""Per family of models: its Scenario, and the analysis that turns one into a Result."""
