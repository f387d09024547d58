"""The growth models that can be fitted. Each is the class `Model` in the file of its name.

The fits, menus, scenario, method text and tests all read this list. It loads none of SciPy's subpackages.
"""

from collections.abc import Mapping
from importlib import import_module

from softrel_engine.fitting.growth.shapes import Shape

_NAMES = (
    "jelinski-moranda",
    "power-dfi",
    "exponential-dfi",
    "geometric",
    "goel-okumoto",
    "delayed-s-shaped",
    "inflection-s-shaped",
    "weibull",
    "musa-okumoto",
    "crow-amsaa",
    "gamma",
    "lognormal",
    "log-logistic",
    "littlewood-verrall",
    "littlewood-verrall-quadratic",
)

SHAPES: Mapping[str, Shape] = {
    name: import_module(f"{__name__}.{name.replace('-', '_')}").Model(name) for name in _NAMES
}
