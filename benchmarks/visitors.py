"""Twenty visitors on one server on loopback. They draw nothing, so the server is what is measured.

It stops with an error if any of them meets one.
"""

import asyncio
import random
import statistics
import time
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from itertools import cycle, islice

import psutil

from benchmarks.browsing import FIELDS, ONE_CHART, streamlit_run, values_from
from benchmarks.harness import duration, heading, row
from benchmarks.light_client import LightClient, PageError, Wait
from softrel_engine.examples import example
from softrel_engine.presentation.link import to_token
from tests.browser import driver

VISITORS = 20
ROUNDS = 4
PAUSE_SECONDS = 5  # on average, between an answer and the next change
_values = {family: values_from(first) for family, (_, first) in FIELDS.items()}

Visitor = tuple[LightClient, str]


async def arrive(url: str, page: str) -> Visitor:
    client = await LightClient.connected(url, page)
    await client.run()
    return client, page


async def change(visitor: Visitor) -> Wait:
    """Enters a value that nobody has used, so that no result is cached."""
    client, page = visitor
    family, before = page or "architecture", client.query
    wait = await client.type(FIELDS[family][0], str(next(_values[family])))
    if page and client.query == before:
        raise PageError(f"/{page} did not take the value")
    return wait


async def in_turn(visitors: Sequence[Visitor]) -> list[Wait]:
    return [await change(visitor) for visitor in visitors]


async def at_once(visitors: Sequence[Visitor]) -> list[Wait]:
    return [wait for _ in range(ROUNDS) for wait in await asyncio.gather(*map(change, visitors))]


async def at_leisure(visitors: Sequence[Visitor]) -> list[Wait]:
    chance, waits = random.Random(1), []

    async def work(visitor: Visitor) -> None:
        for pause in [chance.uniform(0, 2 * PAUSE_SECONDS) for _ in range(3)]:
            await asyncio.sleep(pause)
            waits.append(await change(visitor))

    await asyncio.gather(*map(work, visitors))
    return waits


async def beside_heavy(url: str, visitors: Sequence[Visitor]) -> list[Wait]:
    large = {"errors": 2_000, "cv": 2, "detection_source": "constant", "detection_rate": 0.5}
    token = to_token(example("release").model_copy(update=large))
    heavy = await LightClient.connected(url, "debugging", f"s={token}")
    solving = asyncio.create_task(heavy.run())
    await asyncio.sleep(1)
    waits = await in_turn(visitors)
    if solving.done():
        raise PageError(f"The heavy scenario ended too soon: {solving.result()}")
    solving.cancel()
    await heavy.close()
    return waits


async def crowd(url: str, *, is_ours: bool) -> None:
    server = next(child for child in psutil.Process().children() if "port" in " ".join(child.cmdline()))
    pages = list(islice(cycle(FIELDS if is_ours else [""]), VISITORS))
    visitors = await asyncio.gather(*(arrive(url, page) for page in pages))
    loads: dict[str, Callable[[Sequence[Visitor]], Awaitable[list[Wait]]]] = {
        "One chart, all at once": at_once
    }
    if is_ours:
        loads = {
            "One at a time": in_turn,
            f"Each pausing {PAUSE_SECONDS} s on average": at_leisure,
            "All at once": at_once,
            "One at a time, beside a heavy scenario": partial(beside_heavy, url),
        }
    for name, load in loads.items():
        theirs, own = sum(server.cpu_times()[:2]), time.process_time()
        first_charts, whole = zip(*await load(visitors), strict=True)
        costs = sum(server.cpu_times()[:2]) - theirs, time.process_time() - own
        row(
            name,
            *map(duration, (statistics.median(first_charts), statistics.median(whole), max(whole))),
            *(duration(cost / len(whole)) for cost in costs),
            f"{server.memory_info().rss / 2**20:.0f} MB",
        )
    await asyncio.gather(*(client.close() for client, _ in visitors))


def main() -> None:
    heading("Changes", "First chart", "Whole page", "Longest", "Server's work", "Client's", "Server memory")
    for server, is_ours in (driver.running_server(), True), (streamlit_run(ONE_CHART), False):
        with server as url:
            asyncio.run(asyncio.wait_for(crowd(url, is_ours=is_ours), timeout=300))


if __name__ == "__main__":
    main()
