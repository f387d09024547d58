"""Littlewood and Verrall's model, with gaps that grow as the square of their number."""

from softrel_engine.fitting.growth.registry import littlewood_verrall


class Model(littlewood_verrall.Model):
    title, formula = "Quadratic Littlewood-Verrall", r"\beta_0+\beta_1\,i^2"
    power = 2
