import numpy as np
import pytest

from softrel_engine.markov import diagonals


@pytest.mark.parametrize("has_kernel", [True, False])
def test_the_product_equals_that_of_the_full_matrix(monkeypatch, has_kernel):
    if not has_kernel:
        monkeypatch.setattr(diagonals, "_kernel", lambda: None)
    shifts = [3, -1, -5, 9]
    main, values, *others = np.random.default_rng(0).random((6, 7))
    full = np.diag(main) + sum(
        row[:, None] * np.eye(7, k=shift) for row, shift in zip(others, shifts, strict=True)
    )
    np.testing.assert_allclose(diagonals.multiplier(main, np.array(others), shifts)(values), values @ full)
