"""Thirty sessions step and solve on loopback while one more runs a large solve.

Sessions speak Streamlit's own protocol, since thirty browsers would measure the test machine and not the server.
A step is timed until the server has answered it; a browser draws it sooner.
"""

import asyncio
import random
import time
from collections import defaultdict
from statistics import median, quantiles
from urllib.parse import urlencode

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.common import family
from tests.driver import running_server

SESSIONS, ROUNDS, STEPS = 30, 3, 6
PATIENCE = 120
_received: defaultdict[ClientConnection, dict[str, ForwardMsg]] = defaultdict(dict)
"""Like a browser, a session keeps large messages, so that they are sent once."""


async def request(
    socket: ClientConnection, page: str, press: str = "", fragment: str = "", **parameters: object
) -> tuple[str, dict[str, str]]:
    """One run of a page or of its fragment: its text, and the ids of its buttons by label and of its `poll`."""
    message = BackMsg()
    message.rerun_script.page_name, message.rerun_script.query_string = (
        page,
        urlencode({k: v for k, v in parameters.items() if v}),
    )
    # As after Back: the one kind of run in which the app takes its problem and step from the link.
    message.rerun_script.is_history_navigation = not fragment
    message.rerun_script.fragment_id, message.rerun_script.is_auto_rerun = fragment, bool(fragment)
    message.rerun_script.cached_message_hashes.extend(_received[socket])
    if press:
        message.rerun_script.widget_states.widgets.add(id=press, trigger_value=True)
    await socket.send(message.SerializeToString())
    text, buttons = "", {}
    while True:
        data = await asyncio.wait_for(socket.recv(decode=False), PATIENCE)
        reply = ForwardMsg.FromString(data)
        if reply.metadata.cacheable:
            _received[socket][reply.hash] = reply
        reply = _received[socket].get(reply.ref_hash, reply)
        element = reply.delta.new_element
        if element.HasField("exception"):
            raise RuntimeError(element.exception.message)
        text += element.html.body
        buttons[element.button.label] = element.button.id
        if reply.HasField("auto_rerun"):
            buttons["poll"] = reply.auto_rerun.fragment_id
        if reply.HasField("script_finished") and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            return text, buttons


async def student(address: str, number: int, steps: list[float], solves: list[float]) -> None:
    rng = random.Random(number)
    async with connect(address, max_size=None, ping_interval=None) as socket:
        await asyncio.sleep(rng.uniform(0, 5))
        for round_ in range(ROUNDS):
            # Everybody has a problem of their own, so nothing is shared, and a mixed-up answer would show.
            shift = 100 * number + round_ + 2
            problem = f"x^6 + y^6 - 3*x^4*y + 2*y + {shift + 1}"
            for step in range(STEPS):
                start = time.perf_counter()
                await request(socket, "", problem=problem, step=step)
                steps.append(time.perf_counter() - start)
                await asyncio.sleep(rng.uniform(1, 3))
            start = time.perf_counter()
            poll = ""
            while True:
                text, ids = await request(socket, "bounds", fragment=poll, problem=problem)
                if f"lower bound {shift - 1}.472" in text:
                    break
                poll = ids.get("poll", poll)
                if time.perf_counter() - start > PATIENCE:
                    raise TimeoutError("no verdict")
                await asyncio.sleep(0.35)
            solves.append(time.perf_counter() - start)


async def run(address: str, server: psutil.Process) -> None:
    steps: list[float] = []
    solves: list[float] = []
    large = {"problem": family("modified-rosenbrock", 200).text, "basis": "standard"}
    async with connect(address, max_size=None, ping_interval=None) as socket:
        ids: list[str] = []
        for _ in range(PATIENCE):
            if ids := [
                key
                for label, key in (await request(socket, "bounds", **large))[1].items()
                if label.startswith("Solve (")
            ]:
                break
            await asyncio.sleep(1)
        await request(socket, "bounds", ids[0], **large)
        start = time.perf_counter()
        outcomes = await asyncio.gather(
            *(student(address, n, steps, solves) for n in range(SESSIONS)), return_exceptions=True
        )
        seconds, text = time.perf_counter() - start, (await request(socket, "bounds", **large))[0]
        state = "still running" if 'tsp-progress">' in text else "finished" if "<td>196.5" in text else "LOST"
        for _ in range(2 * PATIENCE):
            if solved := "<td>196.5" in (await request(socket, "bounds", **large))[0]:
                break
            await asyncio.sleep(1)
    print(
        f"{SESSIONS} sessions for {seconds:.0f} s. Failed sessions: "
        f"{[repr(outcome) for outcome in outcomes if outcome]}"
    )
    print(f"The large solve was {state} when they ended, and {'gave' if solved else 'DID NOT give'} its bound.")
    for name, times, wanted in (("steps", steps, SESSIONS * ROUNDS * STEPS), ("verdicts", solves, SESSIONS * ROUNDS)):
        print(
            f"{len(times)} of {wanted} {name}: median {1000 * median(times):.0f} ms, 95th percentile "
            f"{1000 * quantiles(times, n=20)[-1]:.0f} ms"
        )
    print(
        "Memory of the server and its workers: "
        f"{sum(p.memory_info().rss for p in [server, *server.children()]) / 1e9:.1f} GB"
    )


def main() -> None:
    with running_server() as server:
        asyncio.run(run(server.address.replace("http", "ws") + "/_stcore/stream", psutil.Process(server.process.pid)))


if __name__ == "__main__":
    main()
