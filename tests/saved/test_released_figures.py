"""Programs read these figures of the released examples, by key or by position."""

import pytest

from softrel_engine.examples import example

KEYS = {
    "web-shop": ["expected_failures", "failures_at_most", "reliability", "mttf"],
    "littlewood": ["expected_failures", "failures_at_most", "reliability", "mttf"],
    "mmpp": ["expected_failures", "failures_at_most", "reliability", "mttf"],
    "ph-renewal": ["expected_failures", "failures_at_most", "reliability", "mttf"],
    "stages": ["expected_failures", "failures_at_most", "reliability", "mttf"],
    "shop-traces": ["reliability", "first_order_reliability", "order", "runs_per_failure"],
    "four-components": ["reliability", "first_order_reliability", "order", "mttf"],
    "ntds": ["forecast", "laplace", "faults_left", "further_testing"],
    "weekly-counts": ["forecast", "laplace", "faults_left", "further_testing"],
    "power-dfi": ["faults_found", "faults_left", "reliability", "time_to_remove"],
    "mttf-growth": ["faults_found", "failure_rate", "reliability", "time_to_remove"],
    "release": ["finish", "median_finish", "errors", "peak_backlog"],
    "coxian-tables": ["finish", "median_finish", "errors", "peak_backlog"],
    "coxian-figures": ["finish", "median_finish", "errors", "peak_backlog"],
    "safety-by-theta": ["safety", "limiting_safety", "time_unsafe", "largest_unsafe_rate"],
    "safety-by-k": ["safety", "limiting_safety", "time_unsafe", "largest_unsafe_rate"],
}


@pytest.mark.parametrize("name", KEYS)
def test_the_headlines_keep_their_keys_and_order(name):
    assert [figure.key for figure in example(name).analyse().headlines] == KEYS[name]
