"""Starts the app."""

import socket
import sys
import threading
import time
import webbrowser

from streamlit.web.cli import main as streamlit

from explorer.algebra.errors import InputError
from explorer.resources import ROOT
from explorer.web.state.opening import open_with

_USUAL_PORTS = range(8501, 8601)


def _free_port(host: str, wanted: int | None) -> int:
    failure: Exception | None = None
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as trial:
                return int(trial.getsockname()[1])
        except (OSError, OverflowError) as error:
            failure = error
    raise InputError(
        f"Cannot listen on {host}, port {wanted or _USUAL_PORTS[0]}: {failure}. Try another --host or --port."
    )


def _when_listening(host: str, port: int, browser: bool) -> None:
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    for _ in range(300):
        try:
            socket.create_connection((local, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
            continue
        address = f"http://{f'[{local}]' if ':' in local else local}:{port}"
        print(f"Term Sparsity Explorer is at {address} (Ctrl+C stops it)", flush=True)
        if browser:
            webbrowser.open(address)
        return


def serve(host: str, port: int | None, browser: bool, problem: str | None = None) -> int:
    open_with(problem)
    port = _free_port(host, port)
    if host not in ("127.0.0.1", "localhost", "::1"):
        print(
            f"Anyone who can reach {host}, port {port}, can use this machine's processors: there is no login.",
            file=sys.stderr,
        )
    threading.Thread(target=_when_listening, args=(host, port, browser), daemon=True).start()
    # Streamlit's own welcome would look up this machine's public address.
    flags = {"server.address": host, "server.port": port, "logger.hideWelcomeMessage": "true"}
    arguments = ["run", str(ROOT / "app.py"), *(f"--{name}={value}" for name, value in flags.items())]
    # Called as a whole, the command would turn Ctrl+C into an exception of its own.
    with streamlit.make_context("streamlit", arguments) as context:
        streamlit.invoke(context)
    return 0
