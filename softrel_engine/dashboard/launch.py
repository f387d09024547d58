"""Starts the server, from a checkout or from an installed package."""

from pathlib import Path


def serve(host: str, port: int | None, *, open_browser: bool) -> None:
    from streamlit.web import cli

    package = Path(__file__).parents[1]
    installed = package / "_app" / "app.py"
    app = installed if installed.exists() else package.parent / "app.py"
    arguments = ["run", str(app), f"--server.address={host}"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    if not open_browser:
        arguments.append("--server.headless=true")
    if host in ("0.0.0.0", "::"):
        # Otherwise Streamlit asks a web service for this machine's address, just to print it.
        arguments.append("--browser.serverAddress=localhost")
    cli.main(arguments, prog_name="softrel")
