"""The real app, behind what a reverse proxy would send. Streamlit's look-ups of this machine's address are mocks."""

import subprocess
import sys

from explorer.resources import ROOT

SCRIPT = """
import asyncio, runpy, sys
from unittest.mock import Mock
from streamlit import config, net_util
from streamlit.web import bootstrap

net_util.get_external_ip = net_util.get_internal_ip = look_up = Mock(return_value=None)
app = runpy.run_path(sys.argv[1])["app"]
config.get_config_options(force_reparse=True, options_from_flags={
    "server.corsAllowedOrigins": ["https://listed.example"], "server.address": "0.0.0.0"})

async def answer(origin, **more):
    sent, events = [], [{"type": "websocket.connect"}, {"type": "websocket.disconnect", "code": 1000}]
    async def receive():
        return events.pop(0)
    async def send(event):
        sent.append(event["type"])
    headers = {"host": "127.0.0.1:8501", "origin": origin, **more}
    scope = {"type": "websocket", "path": "/_stcore/stream", "query_string": b"", "client": ("127.0.0.1", 1)}
    scope["headers"] = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    await app(scope, receive, send)
    print("answer", sent[0])

async def main():
    await answer("https://class.example", host="class.example")
    await answer("https://class.example", x_forwarded_host="class.example")
    await answer("https://listed.example")
    await answer("https://class.example")
    await answer("null")

asyncio.run(main())
bootstrap._print_url(False)
print("look-ups", look_up.call_count)
"""


def test_a_proxy_is_served_or_told_what_to_pass_and_no_address_is_looked_up():
    result = subprocess.run([sys.executable, "-c", SCRIPT, ROOT / "app.py"], capture_output=True, text=True, cwd=ROOT)
    answers = [line.split(".")[1] for line in result.stdout.splitlines() if line.startswith("answer")]
    assert answers == ["accept", "accept", "accept", "close", "close"], result.stderr
    assert "look-ups 0" in result.stdout
    assert "must pass the Host" in result.stderr
