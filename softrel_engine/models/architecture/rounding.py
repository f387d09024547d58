"""Tells probabilities that were rounded from probabilities that are wrong."""

import numpy as np
from scipy import sparse

from softrel_engine.arrays import Floats
from softrel_engine.errors import InputError, listed, quoted
from softrel_engine.models.architecture.arguments import Names

_EXACT = 1e-9
_PER_ENTRY = 0.005  # rounding to whole percentages
_MOST = 0.05


def rescaled_rows(matrix: sparse.csr_array, names: Names, what: str, notes: list[str]) -> sparse.csr_array:
    """The matrix with each row totalling 1. Rows of zeros stay so."""
    totals = matrix.sum(axis=1)
    errors = np.where(totals > 0, np.abs(totals - 1), 0)
    wrong = np.flatnonzero(errors > _allowance(np.diff(matrix.indptr)))
    if len(wrong):
        others = f" Also wrong: {listed([names[row] for row in wrong[1:]])}." if len(wrong) > 1 else ""
        raise InputError(
            f"In the {what}, row {quoted(names[wrong[0]])} sums to {totals[wrong[0]]:.6g}, which is too far "
            f"from 1 to be rounding.{others} Make each row sum to 1."
        )
    rounded = np.flatnonzero(errors > _EXACT)
    if len(rounded):
        notes.append(
            f"In the {what}, rounded rows were rescaled to sum to 1: "
            f"{listed([names[row] for row in rounded])} "
            f"(the furthest summed to {totals[np.argmax(errors)]:.10g})."
        )
    return normalised_rows(matrix)


def normalised_rows(matrix: sparse.csr_array) -> sparse.csr_array:
    scaled = matrix.copy()
    scaled.data /= np.repeat(matrix.sum(axis=1), np.diff(matrix.indptr))
    return scaled


def rescaled(probabilities: Floats, what: str, notes: list[str]) -> Floats:
    total = probabilities.sum()
    if abs(total - 1) > _allowance(int(np.count_nonzero(probabilities))):
        raise InputError(f"The {what} sum to {total:.6g}. Make them sum to 1.")
    if abs(total - 1) > _EXACT:
        notes.append(f"The {what} summed to {total:.10g} and were rescaled to sum to 1.")
    return probabilities / total


def _allowance(entries: np.ndarray | int) -> Floats:
    # One entry more than there are: another may have been rounded down to 0.
    return np.minimum(_PER_ENTRY * (np.asarray(entries) + 1), _MOST) + _EXACT
