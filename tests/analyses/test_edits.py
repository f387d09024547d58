from softrel_engine.analyses.architecture.scenario import ArchitectureScenario
from softrel_engine.analyses.edits import after_rereading


def transfers(**values):
    return {
        "transfers": [
            {"source": pair[0], "target": pair[1], "value": value} for pair, value in values.items()
        ]
    }


def test_another_reading_keeps_the_cells_rows_and_deletions_of_the_analyst():
    before, edited, found = (
        transfers(ab=1, ba=2, ac=3),
        transfers(ab=9, ba=2, cb=7),
        transfers(ab=10, ba=20, ac=30),
    )
    merged = after_rereading(ArchitectureScenario, edited, before, found, {"transfers"}, ())
    assert merged == transfers(ab=9, ba=20, cb=7)
