"""Whether growth intervals hold as often as they claim.

    python -m benchmarks.growth_calibration [WORKBOOK]

WORKBOOK is SFRAT's model_data.xlsx, by default in ../shared/data/failures.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
from scipy import stats

from softrel_engine import (
    FailureData,
    InputError,
    NoEstimateError,
    fit_growth,
    forecast_failures,
    read_failures,
)
from softrel_engine.analyses.growth.comparison import fit_all


def sheets(path: Path) -> Iterator[FailureData]:
    for name in openpyxl.load_workbook(path, read_only=True).sheetnames:
        if "_" not in name:  # the others hold results
            with suppress(InputError):
                yield read_failures(path, choices={"sheet": name})


def scored(low: float, high: float, observed: int) -> tuple[bool, float]:
    miss = max(low - observed, observed - high, 0)
    return miss == 0, high - low + 20 * miss


def forecasts(title: str, sets: list[FailureData]) -> None:
    rows = []
    for data in sets:
        for cut in (0.4, 0.6, 0.8):
            known, later = data.until(cut * data.duration), data.until((cut + 0.2) * data.duration)
            horizon, observed = later.duration - known.duration, later.total - known.total
            ours = forecast_failures(known, horizon)
            mean = fit_all(known, lambda share: None).ranked[0].expected_failures([horizon])[0]
            low, high = stats.poisson.ppf([0.05, 0.95], max(mean, 1e-12))
            rows.append((*scored(ours.low, ours.high, observed), *scored(low, high, observed)))
    held, score, usual_held, usual_score = np.mean(rows, axis=0)
    print(
        f"{title}: {len(rows)} forecasts; held {held:.0%} (best-AIC Poisson {usual_held:.0%}); "
        f"interval score {score / usual_score:.0%} of the best-AIC Poisson's"
    )


def parameters(faults: int, seen: int, runs: int = 500) -> None:
    random, held = np.random.default_rng(0), []
    for _ in range(runs):
        gaps = random.exponential(1 / (0.01 * (faults - np.arange(seen))))
        with suppress(NoEstimateError):
            found = fit_growth(FailureData(gaps), "jelinski-moranda").intervals(0.9)
            held.append(
                [
                    found[name][0] <= true <= found[name][1]
                    for name, true in (("faults", faults), ("phi", 0.01))
                ]
            )
    shares = np.mean(held, axis=0)
    print(
        f"Jelinski-Moranda, {seen} of {faults} seen: {len(held)} fits; "
        f"faults held {shares[0]:.0%}, phi {shares[1]:.0%}"
    )


if __name__ == "__main__":
    workbook = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data/failures/model_data.xlsx")
    every = list(sheets(workbook))
    forecasts("Time sheets", [data for data in every if not data.is_counts])
    forecasts("Count sheets", [data for data in every if data.is_counts])
    for sizes in ((50, 40), (100, 70), (200, 180)):
        parameters(*sizes)
