"""The middleware between a scripted browser and a scripted Streamlit."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from explorer.web import streamlit_internals
from explorer.web.state.connection import Connection, Watch
from explorer.web.streamlit_internals import Adaptation, adapt_streamlit, take_turns


def run(scenario):
    """In a thread, since Playwright keeps an event loop running in this one once a browser test has begun."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, scenario).result()


class Wire:
    async def open(self):
        self.connection, self.inbox, opened = Connection("browser"), asyncio.Queue(), asyncio.Event()

        async def streamlit(scope, receive, send):
            self.receive, self.send = receive, send
            opened.set()
            await asyncio.Event().wait()

        self.task = asyncio.create_task(take_turns(self.connection, streamlit, {}, self.inbox.get, asyncio.Queue().put))
        await opened.wait()
        return self

    def ask(self, *pressed, values=(), **fields):
        states = {"widgets": [*({"id": name, "trigger_value": True} for name in pressed), *values]}
        message = BackMsg(rerun_script={"widget_states": states, **fields})
        self.inbox.put_nowait({"type": "websocket.receive", "bytes": message.SerializeToString()})

    async def next_run(self):
        """None if no run starts once everything has come to rest."""
        arrival = asyncio.ensure_future(self.receive())
        for _ in range(50):
            await asyncio.sleep(0)
        return None if arrival.cancel() else BackMsg.FromString(arrival.result()["bytes"]).rerun_script

    async def finish(self, *buttons, page="a", fragment=""):
        messages = [ForwardMsg(navigation={"page_script_hash": page})]
        messages += [ForwardMsg(delta={"new_element": {"button": {"id": b}}, "fragment_id": fragment}) for b in buttons]
        for message in [*messages, ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)]:
            await self.send({"type": "websocket.send", "bytes": message.SerializeToString()})


def pressed(run):
    return [state.id for state in run.widget_states.widgets]


def test_messages_take_turns_and_none_is_merged_however_many_wait():
    async def scenario():
        wire, names = await Wire().open(), [f"button {i % 3}" for i in range(200)]
        for name in names:
            wire.ask(name)
        for name in names:
            assert pressed(await wire.next_run()) == [name]
            assert await wire.next_run() is None
            await wire.finish(*set(names))
        assert await wire.next_run() is None

    run(scenario())


@pytest.mark.parametrize(
    ("beside", "fragment"),
    [
        ([{"id": "order", "string_value": "2"}], "canvas"),
        ([{"id": "order", "string_value": "2"}, {"id": "new box", "string_value": "its default"}], "canvas"),
        ([{"id": "order", "string_value": "3"}], ""),
        ([{"id": "menu", "bool_value": True}], ""),
        ([{"id": "undo", "trigger_value": True}], ""),
    ],
)
def test_a_step_that_comes_in_one_message_with_a_change_beside_the_canvas_redraws_the_page(beside, fragment):
    async def scenario():
        wire = await Wire().open()
        wire.ask(values=[{"id": "order", "string_value": "2"}])
        await wire.next_run()
        await wire.finish("step", fragment="canvas")
        wire.ask("step", values=beside, fragment_id="canvas")
        assert (await wire.next_run()).fragment_id == fragment

    run(scenario())


def test_a_change_of_page_just_after_reconnecting_is_not_undone_by_a_message_from_the_old_page():
    async def scenario():
        wire, opened = await Wire().open(), []
        for page in "aba":
            wire.ask(page_script_hash=page)
        for _ in range(3):
            opened.append((await wire.next_run()).page_script_hash)
            await wire.finish(page=opened[-1])
        assert opened == ["a", "b", "b"]

    run(scenario())


def test_a_report_of_the_canvas_that_crosses_a_change_of_page_does_not_lead_back():
    async def scenario():
        wire = await Wire().open()
        for page in "ab":
            wire.ask(page_script_hash=page)
            await wire.next_run()
            await wire.finish(page=page)
        wire.ask(page_script_hash="a", fragment_id="canvas")
        assert (await wire.next_run()).page_script_hash == "b"

    run(scenario())


def test_a_message_that_waited_behind_a_change_of_page_names_nothing_that_is_gone():
    async def scenario():
        wire = await Wire().open()
        wire.ask()
        await wire.next_run()
        await wire.finish("old", "kept", fragment="part")
        wire.ask(page_script_hash="b")
        wire.ask("old", "kept", page_script_hash="a", fragment_id="part")
        await wire.next_run()
        await wire.finish("kept", page="b")
        late = await wire.next_run()
        assert (late.page_script_hash, late.fragment_id, pressed(late)) == ("b", "", ["kept"])

    run(scenario())


def test_messages_that_waited_while_the_server_changed_the_page_do_not_lead_back():
    async def scenario():
        wire = await Wire().open()
        wire.ask()
        await wire.next_run()
        await wire.finish("open", fragment="progress")
        wire.ask("open", page_script_hash="a")
        await wire.next_run()
        wire.ask(is_auto_rerun=True, page_script_hash="a", fragment_id="progress")
        wire.ask("other", page_script_hash="a")
        assert await wire.next_run() is None
        assert wire.connection.is_wanted
        await wire.finish("other", page="b")
        late = await wire.next_run()
        assert (late.page_script_hash, pressed(late), wire.connection.is_wanted) == ("b", ["other"], False)

    run(scenario())


def test_news_asks_for_a_run_and_a_tick_never_presses():
    async def scenario():
        wire, news = await Wire().open(), []
        wire.ask("next", is_auto_rerun=True, query_string="step=2")
        assert pressed(await wire.next_run()) == []
        wire.connection.watched.append(Watch(lambda: bool(news), is_urgent=False))
        await wire.finish()
        assert await wire.next_run() is None
        news.append("a bound")
        wire.connection.wake()
        run = await wire.next_run()
        assert (run.page_script_hash, run.query_string) == ("a", "step=2")

    run(scenario())


@pytest.mark.parametrize("is_urgent", [False, True])
def test_only_news_that_a_picture_waits_for_skips_the_pause_after_a_slow_run(is_urgent, monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(streamlit_internals, "time", SimpleNamespace(monotonic=lambda: clock[0]))

    async def scenario():
        wire = await Wire().open()
        wire.connection.watched.append(Watch(lambda: True, is_urgent=False))
        wire.connection.wake()
        assert await wire.next_run() is not None
        clock[0] += 1
        wire.connection.watched.append(Watch(lambda: True, is_urgent))
        await wire.finish()
        assert (await wire.next_run() is not None) == is_urgent

    run(scenario())


@pytest.mark.parametrize(
    "reply",
    [{"file_urls_response": {"response_id": "1"}}, {"backend_operation_response": {"request_id": "1"}}],
    ids=["upload", "download"],
)
def test_a_reply_outlasts_the_start_of_a_run(reply):
    assert adapt_streamlit().relay is take_turns
    queue = ForwardMsgQueue()
    queue.enqueue(ForwardMsg(delta={"new_element": {"button": {"id": "old"}}}))
    queue.enqueue(ForwardMsg(**reply))
    queue.clear(retain_lifecycle_msgs=True)
    assert [message.WhichOneof("type") for message in queue.flush()] == list(reply)


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr("streamlit.runtime.forward_msg_queue._LIFECYCLE_MSG_TYPES"),
        lambda patch: patch.setattr("streamlit.runtime.forward_msg_queue._LIFECYCLE_MSG_TYPES", ("a", "tuple")),
        lambda patch: patch.delattr(streamlit_internals, "ClientState"),
        lambda patch: patch.setattr(streamlit_internals, "BackMsg", ForwardMsg),
    ],
    ids=["no constant", "another type", "no module", "other fields"],
)
def test_a_streamlit_that_has_changed_inside_costs_one_line_in_the_log(change, monkeypatch, caplog):
    change(monkeypatch)
    assert adapt_streamlit() == Adaptation()
    assert [record.levelname for record in caplog.records] == ["WARNING"]
