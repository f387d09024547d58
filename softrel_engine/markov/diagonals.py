"""Products with a matrix of few diagonals, which is built often and applied a few dozen times.

SciPy's `dia_array` spends longer on its checks than on such products. Its kernel is private, so it is
called directly only where it gives a known answer.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats


def multiplier(main: Floats, others: Floats, shifts: list[int]) -> Callable[[Floats], Floats]:
    """Entry i of a vector stays with weight `main[i]`, and goes to i + `shifts[k]` with `others[k, i]`."""
    size, offsets = len(main), -np.array(shifts, dtype=np.int32)
    kernel = _kernel()
    if kernel is None:
        matrix = sparse.dia_array((others, offsets), shape=(size, size))
        return lambda values: main * values + matrix @ values

    def product(values: Floats) -> Floats:
        result = main * values
        kernel(size, size, len(shifts), size, offsets, others, values, result)
        return result

    return product


@cache
def _kernel() -> Callable[..., None] | None:
    result = np.ones(2)
    try:
        from scipy.sparse._sparsetools import dia_matvec

        dia_matvec(
            2, 2, 1, 2, np.array([-1], dtype=np.int32), np.array([[2.0, 3]]), np.array([5.0, 7]), result
        )
    except (ImportError, TypeError, ValueError):
        return None
    return dia_matvec if result.tolist() == [1, 11] else None
