"""An invented shop whose failures are known, and the spans of its requests.

A checkout calls auth, then the cart with one retry, then payment, which calls the database. Browsing calls
the catalog, which falls back on the database when the cache errs. Any other error fails the request.
"""

import numpy as np
import pandas as pd

ERRORS = {"auth": 0.01, "cart": 0.3, "payment": 0.15, "database": 0.1, "cache": 0.2}
CHECKOUTS = 0.6


def succeeding(checkouts=CHECKOUTS, **changes):
    """The true share, in closed form."""
    p = ERRORS | changes
    checkout = (1 - p["auth"]) * (1 - p["cart"] ** 2) * (1 - p["database"]) * (1 - p["payment"])
    return checkouts * checkout + (1 - checkouts) * (1 - p["cache"] * p["database"])


def spans(requests, seed=0, checkouts=CHECKOUTS, **changes):
    random, chances, rows, clock = np.random.default_rng(seed), ERRORS | changes, [], 0

    def call(trace, parent, service, operation="call", inside=lambda _: True):
        nonlocal clock
        row = [f"t{seed}-{trace}", f"s{len(rows) + 1}", parent, service, operation, clock]
        rows.append(row)
        clock += 1_000
        succeeded = inside(lambda *given, **more: call(trace, row[1], *given, **more))
        succeeded = succeeded and random.random() >= chances.get(service, 0)
        clock += int(random.integers(1_000, 9_000))
        row += [clock - row[-1], int(not succeeded)]
        return succeeded

    def checkout(to):
        return to("auth") and (to("cart") or to("cart")) and to("payment", inside=lambda on: on("database"))

    def browse(to):
        return to("catalog", inside=lambda on: on("cache") or on("database"))

    for trace in range(requests):
        call(
            trace,
            "",
            "gateway",
            *(("POST /checkout", checkout) if random.random() < checkouts else ("GET /products", browse)),
        )
    columns = ["trace_id", "span_id", "parent_id", "service", "operation", "start_us", "duration_us", "error"]
    return pd.DataFrame(rows, columns=columns)
