"""The `softrel` command."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from softrel_engine import limits
from softrel_engine.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.command == "example":
            _example(options.name)
        elif options.command == "run":
            _run(options.scenario, options.out)
        else:
            from softrel_engine.dashboard.launch import serve

            serve(options.host, options.port, open_browser=not options.no_browser)
    except InputError as error:
        print(f"softrel: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="softrel",
        description="Markov models of software reliability. With no command, opens the dashboard.",
    )
    parser.add_argument(
        "--port", type=_port, metavar="N", help="the dashboard's port (default: 8501 or the next free)"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="the address to listen on (default: %(default)s)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(dest="command")
    example = commands.add_parser("example", help="list the examples, or print one as a scenario file")
    example.add_argument("name", nargs="?")
    run = commands.add_parser("run", help="analyse a scenario file and print the headline figures as JSON")
    run.add_argument("scenario", type=Path, metavar="SCENARIO.json")
    run.add_argument("--out", type=Path, metavar="DIR", help="write the CSV files and report.html here")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65_535:
        raise argparse.ArgumentTypeError("give a number from 1 to 65535")
    return int(text)


def _example(name: str | None) -> None:
    from softrel_engine.examples import example, example_names

    if name is None:
        print("\n".join(example_names()))
    else:
        # Escaped to ASCII, so that it survives any console's redirection.
        print(json.dumps(json.loads(example(name).to_json()), indent=2))


def _run(path: Path, out: Path | None) -> None:
    from softrel_engine.analyses.families import load_scenario
    from softrel_engine.presentation.export import headline_values, result_files

    try:
        with path.open("rb") as file:
            scenario = load_scenario(file.read(limits.UPLOAD_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    result = scenario.analyse()
    if out is not None:
        files = result_files(scenario, result)
        try:
            out.mkdir(parents=True, exist_ok=True)
            for name, content in files.items():
                if not ((out / name).exists() and (out / name).samefile(path)):
                    (out / name).write_bytes(content)
        except OSError as error:
            raise InputError(f"Cannot write to {out}: {error.strerror}. Choose another folder.") from None
    print(json.dumps(headline_values(result), indent=2))


if __name__ == "__main__":
    sys.exit(main())
