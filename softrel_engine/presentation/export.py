"""Everything about one result, as files."""

import io
import math
import zipfile
from dataclasses import replace

from softrel_engine.analyses.result import Result
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.analyses.wording import shown_value
from softrel_engine.presentation.report import report_html
from softrel_engine.presentation.tables import to_csv


def result_files(scenario: Scenario, result: Result) -> dict[str, bytes]:
    """The scenario, a CSV for every chart and table, and the report, by file name."""
    sections = result.all_sections()
    return {
        "scenario.json": scenario.to_file(),
        **{f"{table.key}.csv": to_csv(table) for section in sections for table in section.all_tables()},
        "report.html": report_html(scenario, replace(result, sections=tuple(sections))).encode(),
    }


def result_zip(scenario: Scenario, result: Result) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in result_files(scenario, result).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def headline_values(result: Result) -> dict[str, object]:
    """The answer as JSON values. JSON has no infinity: `value` is then null, and `text` says it."""
    return {
        "summary": result.summary,
        "figures": {
            figure.key: {
                "label": figure.label,
                "value": figure.value if figure.value is not None and math.isfinite(figure.value) else None,
                "unit": figure.unit,
                "text": shown_value(figure),
                "detail": figure.detail,
            }
            for figure in result.headlines
        },
        "notes": [note.text for note in result.notes],
    }
