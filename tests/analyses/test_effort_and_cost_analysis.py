import io
import math

import numpy as np
import pandas as pd
import pytest

from softrel_engine import analyse
from softrel_engine.analyses.growth.scenario import GrowthScenario
from softrel_engine.examples import example

COSTS = {"fix_cost": 10, "field_cost": 500, "testing_cost": 50}


def effort_file():
    """Invented: testing finds faults and meetings do not."""
    random, left, rows = np.random.default_rng(4), 900, []
    for week in range(1, 41):
        testing, meetings = random.uniform(0, 3, 2).round(2)
        found = random.binomial(left, 1 - 0.99 ** math.exp(0.7 * testing))
        left -= found
        rows.append((week, found, testing, meetings))
    text = pd.DataFrame(rows, columns=["T", "FC", "testing", "meetings"]).to_csv(index=False)
    return io.BytesIO(text.encode())


def test_a_known_model_is_released_when_okumoto_and_goel_say():
    scenario = GrowthScenario.from_values({"mode": "explore", "faults": 100, "phi": 0.05} | COSTS)
    expected = math.log(100 * 0.05 * (500 - 10) / 50) / 0.05
    assert scenario.analyse().figures["cheapest_release"].value == pytest.approx(expected, abs=0.1)


def test_a_chosen_model_gives_its_own_cheapest_release():
    answer = analyse(example("ntds"), fitted_model="goel-okumoto", **COSTS | {"testing_cost": 5})
    # Goel and Okumoto (1979) fit a = 33.99 and b = 0.00579 to these 250 days.
    expected = math.log(33.99 * 0.00579 * 490 / 5) / 0.00579 - 250
    assert answer.figures["cheapest_release"].value == pytest.approx(expected, abs=1.5)


def test_dearer_testing_brings_the_release_forward_until_it_is_now():
    times = [
        analyse(example("weekly-counts"), **COSTS | {"testing_cost": cost}).figures["cheapest_release"].value
        for cost in (1500, 1800, 50_000)
    ]
    assert times[0] > times[1] > times[2] == 0


def test_the_effort_that_finds_faults_is_named():
    verdicts = analyse(effort_file()).tables["effort-effects"].set_index("Effort")["Verdict"]
    assert dict(verdicts) == {"testing": "finds faults", "meetings": "unclear"}


def test_planning_more_of_it_brings_more_failures():
    scenario = analyse(effort_file()).scenario
    figures = analyse(scenario, planned_effort=[{"name": "testing", "amount": 3}]).figures
    assert figures["planned_forecast"].value > 1.3 * figures["forecast"].value
