"""From data to parameters: likelihoods, intervals, forecasts and the order of a chain."""
