"""Whether growth forecasts and intervals hold as often as they claim.

    python -m benchmarks.growth_calibration [FOLDER]

FOLDER, by default ../shared/data, holds series/*.csv and SFRAT's failures/model_data.xlsx. The forecast's
part uses only `forecast_failures`, so that it can score an earlier release too.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from softrel_engine import (
    FailureData,
    InputError,
    NoEstimateError,
    fit_growth,
    forecast_failures,
    read_failures,
)

CUTS = (0.4, 0.6, 0.8)


def histories(folder: Path) -> Iterator[FailureData]:
    for table in map(pd.read_csv, sorted(folder.glob("series/*.csv"))):
        if "gap" in table:
            yield FailureData(table["gap"])
        else:
            yield FailureData.from_counts(table["count"], np.diff(table["time"], prepend=0))
    workbook = folder / "failures" / "model_data.xlsx"
    for name in openpyxl.load_workbook(workbook, read_only=True).sheetnames:
        if "_" not in name:  # the others hold results
            with suppress(InputError):
                yield read_failures(workbook, choices={"sheet": name})


def parts(every: list[FailureData]) -> dict[str, list[FailureData]]:
    """Every third size is held out. Going by size keeps two copies of one history in the same part."""
    held_out = sorted({data.total for data in every})[1::3]
    return {
        "Held out": [data for data in every if data.total in held_out],
        "Tuning": [data for data in every if data.total not in held_out],
    }


def forecasts(sets: list[FailureData], cuts: tuple[float, ...], share: float) -> str:
    rows = []
    for data, cut in ((data, cut) for data in sets for cut in cuts):
        known, later = data.until(cut * data.duration), data.until((cut + share) * data.duration)
        if later.duration > known.duration:
            ours = forecast_failures(known, later.duration - known.duration)
            rows.append((ours.low, ours.median, ours.high, later.total - known.total, known.total))
    low, median, high, came, seen = np.transpose(rows)
    miss = np.maximum(np.maximum(low - came, came - high), 0)
    score = high - low + 20 * miss
    return (
        f"{len(rows)} forecasts {share:.0%} ahead: held {np.mean(miss == 0):.0%}, score {score.mean():.1f}, "
        f"scaled {np.mean(score / np.sqrt(seen + 10)):.2f}, "
        f"over the median {np.mean(np.sign(came - median) + 1) / 2:.0%}"
    )


def faults_left(sets: list[FailureData]) -> str:
    from softrel_engine.fitting.growth.predictive import Predictive

    cut = [(data.until(share * data.duration), data.total) for data in sets for share in CUTS]
    high, came = np.transpose([(Predictive(d).faults_left(0.9)[2], total - d.total) for d, total in cut])
    return f"faults left had a limit in {np.isfinite(high).sum()} of {len(cut)}, passed in {sum(came > high)}"


def stopping(sets: list[FailureData], target: float = 0.9) -> str:
    """Stop when told to, and count the missions without failure in the next tenth. Needs failure times."""
    from softrel_engine.fitting.growth.predictive import Predictive

    shares: dict[str, list[float]] = {"at once": [], "after further testing": []}
    for data in (data for data in sets if not data.is_counts):
        times = data.ends[: data.total]
        for cut in np.linspace(0.3, 0.8, 6):
            known = data.until(cut * data.duration)
            predictive = Predictive(known)
            for mission in np.array([0.1, 0.2, 0.5, 1]) * known.duration / known.total:
                wait = predictive.testing_needed(target, mission, 0.9)[1]
                if (stop := known.duration + wait) + 0.1 * data.duration + mission <= data.duration:
                    starts = stop + np.linspace(0, 0.1 * data.duration, 2_000)
                    clean = np.searchsorted(times, starts) == np.searchsorted(times, starts + mission)
                    shares["after further testing" if wait else "at once"].append(clean.mean())
    return f"target {target:.0%}: " + "; ".join(
        f"{len(each)} stops {when}, {np.mean(each):.0%} of missions clean, "
        f"{np.sum(np.less(each, target - 0.1))} stops over 10 points short"
        for when, each in shares.items()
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
    for title, sets in parts(
        list(histories(Path(sys.argv[1] if sys.argv[1:] else "../shared/data")))
    ).items():
        print(f"{title}, {len(sets)} histories")
        print(" ", forecasts(sets, CUTS, 0.2))
        print(" ", forecasts(sets, (0.4, 0.5), 0.5))
        with suppress(ImportError):  # an earlier release
            print(" ", faults_left(sets))
            print(" ", stopping(sets))
    for sizes in ((50, 40), (100, 70), (200, 180)):
        parameters(*sizes)
