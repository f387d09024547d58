import numpy as np
import pytest

from benchmarks import chains, solvers
from softrel_engine import ArchitectureModel
from softrel_engine.markov.counting import doubling, uniformization


@pytest.mark.parametrize("seed", range(4))
def test_a_mild_ring_is_swept_and_agrees_with_scipy(seed, monkeypatch):
    monkeypatch.delattr(doubling, "solve")
    ours = solvers.our_counting("ring", seed, 20)()
    expected = solvers.scipy_peer("expm_multiply", "ring", seed, 20)()
    np.testing.assert_allclose(ours, expected[:, : ours.shape[1]], rtol=0, atol=1e-13)


def test_a_stiff_ring_is_doubled(monkeypatch):
    monkeypatch.delattr(uniformization, "solve")
    rates, _, _ = chains.ring(0)
    model = ArchitectureModel(100 * rates, secondary_rates=0.02)
    # Equal rates make the count Poisson.
    assert model.count_distribution([100])[0, 0] == pytest.approx(np.exp(-2), rel=1e-12)
