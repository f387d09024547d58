"""The model families: arrays in, arrays out."""
