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
_CONNECTION_ATTEMPTS, _SECONDS_BETWEEN_ATTEMPTS = 300, 0.1


def _free_port(host: str, wanted: int | None) -> int:
    """Returns the wanted port, or with None the first free usual one. Raises an InputError if there is none."""
    failure: Exception | None = None
    ports = list(_USUAL_PORTS)
    if wanted is not None:
        ports = [wanted]
    family = socket.AF_INET
    if ":" in host:
        family = socket.AF_INET6
    for port in ports:
        try:
            with socket.create_server((host, port), family=family) as trial:
                return int(trial.getsockname()[1])
        except (OSError, OverflowError) as error:
            failure = error
    raise InputError(
        f"Cannot listen on {host}, port {wanted or _USUAL_PORTS[0]}: {failure}. Try another --host or --port."
    )


def _announce_when_listening(host: str, port: int, browser: bool) -> None:
    """Waits until the server accepts connections, then prints its address and, if asked, opens a browser on it."""
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    for _ in range(_CONNECTION_ATTEMPTS):
        try:
            socket.create_connection((local, port), timeout=1).close()
        except OSError:
            time.sleep(_SECONDS_BETWEEN_ATTEMPTS)
            continue
        address = f"http://{local}:{port}"
        if ":" in local:
            address = f"http://[{local}]:{port}"
        print(f"Term Sparsity Explorer is at {address} (Ctrl+C stops it)", flush=True)
        if browser:
            webbrowser.open(address)
        return


def serve(host: str, port: int | None, browser: bool, problem: str | None = None) -> int:
    """Runs the app until it is stopped, and returns the exit code. `problem` is the text that it opens with."""
    open_with(problem)
    port = _free_port(host, port)
    if host not in ("127.0.0.1", "localhost", "::1"):
        print(
            f"Anyone who can reach {host}, port {port}, can use this machine's processors: there is no login.",
            file=sys.stderr,
        )
    threading.Thread(target=_announce_when_listening, args=(host, port, browser), daemon=True).start()
    # Streamlit's own welcome would look up this machine's public address.
    flags = {"server.address": host, "server.port": port, "logger.hideWelcomeMessage": "true"}
    arguments = ["run", str(ROOT / "app.py"), *(f"--{name}={value}" for name, value in flags.items())]
    # Called as a whole, the command would turn Ctrl+C into an exception of its own.
    with streamlit.make_context("streamlit", arguments) as context:
        streamlit.invoke(context)
    return 0
