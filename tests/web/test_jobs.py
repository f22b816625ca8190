import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pool_tasks
import psutil
import pytest
from waiting import eventually

from explorer.sparsity.options import Options
from explorer.web.jobs import tasks, worker
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.job import Call
from explorer.web.jobs.pool import GRACE_SECONDS, Pool
from explorer.web.views.exports import exported

pytestmark = pytest.mark.slow
AWAY = {}


def finished(job):
    assert job.ended.wait(90)
    return job


@pytest.fixture(scope="module")
def shared_pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(pool_tasks.__file__).parent))
        pool = Pool(
            3,
            lambda session: AWAY.get(session, 0),
            reserved=("pictures", "first values"),
            memory=8e8,
            cache_bytes=40_000,
        )
        yield pool
        pool.close()


@pytest.fixture
def pool(shared_pool):
    yield shared_pool
    for session in "abcd":
        shared_pool.release(session)
    AWAY.clear()


def blocked(pool, session, path, slot="solve", **options):
    job = pool.hold(session, slot, Call(pool_tasks.until_file, (str(path),), **options))
    eventually(lambda: job.progress)
    return job


def test_a_job_outlives_its_worker_unless_it_kills_every_one(pool, tmp_path):
    job = blocked(pool, "a", tmp_path / "go", is_long=True)
    psutil.Process(pool.process_of(job)).kill()
    eventually(lambda: job.deaths)
    (tmp_path / "go").touch()
    assert finished(job).value == str(tmp_path / "go")
    dying = finished(pool.hold("a", "solve", Call(pool_tasks.die, (), is_urgent=True)))
    assert "died 3 times" in str(dying.error)
    assert not dying.is_refused


def test_a_first_value_does_not_wait_for_the_later_values_of_others(pool, tmp_path):
    earlier = blocked(pool, "a", tmp_path / "go")
    first = [pool.hold(name, "solve", Call(pool_tasks.two_stages, (name,), is_staged=True)) for name in "bc"]
    eventually(lambda: all(job.value and job.state == "queued" for job in first))
    assert ([job.value for job in first], earlier.state) == (["b: bound", "c: bound"], "running")
    (tmp_path / "go").touch()
    assert [finished(job).value for job in first] == ["b: proof", "c: proof"]


def test_a_job_that_a_page_waits_for_goes_before_one_that_it_does_without(pool, tmp_path):
    blocked(pool, "a", tmp_path / "go")
    calls = {name: Call(pool_tasks.stamp, (f"awaited by {name}",)) for name in "bc"}
    jobs = {name: pool.hold(name, "solve", calls[name], is_awaited=False) for name in "bc"}
    assert pool.hold("c", "solve", calls["c"]) is jobs["c"]
    (tmp_path / "go").touch()
    assert finished(jobs["c"]).started < finished(jobs["b"]).started


def test_a_session_that_is_away_keeps_its_job_for_the_one_that_returns(pool, tmp_path):
    job = blocked(pool, "a", tmp_path / "go", is_long=True)
    process, AWAY["a"] = pool.process_of(job), GRACE_SECONDS - 1
    finished(pool.hold("c", "solve", Call(pool_tasks.stamp, ("meanwhile",))))
    pool.hand_over("a", "b")
    AWAY["a"] = GRACE_SECONDS + 1
    finished(pool.hold("c", "solve", Call(pool_tasks.stamp, ("later",))))
    assert (job.owners, pool.process_of(job)) == ({("b", "solve")}, process)


def test_a_closed_tabs_job_gives_way_and_then_goes_on(pool, tmp_path):
    left = blocked(pool, "a", tmp_path / "go", is_long=True)
    AWAY["a"] = 60
    assert finished(pool.hold("b", "solve", Call(pool_tasks.stamp, ("present",), is_long=True))).state == "done"
    (tmp_path / "go").touch()
    assert finished(left).state == "done"


def test_two_exports_at_once_both_arrive(pool, tmp_path):
    blockers = [blocked(pool, session, tmp_path / session, is_long=session == "b") for session in "bc"]
    with ThreadPoolExecutor() as threads:
        results = threads.map(lambda name: exported(pool, "a", Call(pool_tasks.stamp, (name,))), ["svg", "tikz"])
        eventually(lambda: pool.waiting() == 2)
        for job in blockers:
            Path(job.call.arguments[0]).touch()
        assert [result[0] for result in results] == ["svg", "tikz"]


def test_a_picture_has_a_worker_that_no_solve_may_take(pool, tmp_path):
    for session in "ad":
        blocked(pool, session, tmp_path / session, is_long=session == "a")
    solve = pool.hold("b", "solve", Call(pool_tasks.stamp, ("solve",)))
    assert finished(pool.hold("c", "analysis", Call(pool_tasks.stamp, ("picture",), is_urgent=True))).state == "done"
    assert solve.state == "queued"
    for session in "ad":
        (tmp_path / session).touch()


@pytest.mark.skipif(os.name == "nt", reason="the launcher is simulated by a shell script")
def test_the_memory_limit_watches_the_worker_behind_a_launcher_as_on_windows(tmp_path, monkeypatch):
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setenv("PYTHONPATH", str(Path(pool_tasks.__file__).parent))
    pool = Pool(1, reserved=("pictures",), memory=8e8)
    try:
        process = finished(pool.hold("a", "solve", Call(pool_tasks.stamp, ("who",), is_urgent=True))).value[2]
        assert psutil.Process(process).ppid() != os.getpid()
        assert "memory limit" in str(finished(pool.hold("a", "solve", Call(pool_tasks.hog, (), is_urgent=True))).error)
    finally:
        pool.close()


def test_priority_is_lowered_where_there_is_no_nice_as_on_windows(monkeypatch):
    asked = []
    monkeypatch.delattr(os, "nice", raising=False)
    monkeypatch.setattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    monkeypatch.setattr(psutil.Process, "nice", lambda _, priority: asked.append(priority))
    worker.lower_priority(5)
    assert asked == [0x4000]


def test_equal_requests_share_a_job_that_one_user_cannot_cancel(pool, tmp_path):
    job = blocked(pool, "a", tmp_path / "go")
    assert pool.hold("b", "solve", job.call) is job
    pool.cancel("a", "solve")
    assert pool.hold("a", "solve", job.call).state == "cancelled"
    (tmp_path / "go").touch()
    assert finished(job).state == "done"
    assert pool.hold("c", "solve", job.call) is job


@pytest.mark.parametrize("how", ["cancel", "another problem", "closed tab"])
def test_an_unwanted_job_leaves_no_process(pool, tmp_path, how):
    session = "a" if how != "closed tab" else "leaver"
    process = pool.process_of(blocked(pool, session, tmp_path / "never", is_long=True))
    if how == "cancel":
        pool.cancel(session, "solve")
    elif how == "another problem":
        pool.hold(session, "solve", Call(pool_tasks.stamp, (how,)))
    else:
        AWAY[session] = GRACE_SECONDS + 1
    eventually(lambda: not psutil.pid_exists(process))


def test_long_jobs_leave_a_worker_for_quick_ones(pool, tmp_path):
    blocked(pool, "a", tmp_path / "never", is_long=True)
    second = pool.hold("b", "solve", Call(pool_tasks.until_file, (str(tmp_path / "nor"),), is_long=True))
    assert finished(pool.hold("c", "solve", Call(pool_tasks.stamp, ("quick",)))).state == "done"
    assert second.state == "queued"


def test_the_queue_is_fair(pool, tmp_path):
    blocked(pool, "c", tmp_path / "never", is_long=True)
    blocked(pool, "a", tmp_path / "go")
    greedy = [pool.hold("a", f"slot {i}", Call(pool_tasks.stamp, (f"greedy {i}",))) for i in range(4)]
    modest = pool.hold("d", "solve", Call(pool_tasks.stamp, ("modest",)))
    (tmp_path / "go").touch()
    assert finished(modest).value[1] < min(finished(job).value[1] for job in greedy)


def test_limits_and_crashes_give_clear_messages(pool, tmp_path):
    orders = {
        "time limit": Call(pool_tasks.until_file, (str(tmp_path / "never"),), patience=0.3),
        "memory limit": Call(pool_tasks.hog, ()),
        "ZeroDivisionError": Call(pool_tasks.broken, ()),
        "Line 1, column 3": Call(tasks.analyze, (Request("x ? 2", Options()),)),
    }
    for message, order in orders.items():
        assert message in str(finished(pool.hold("a", "solve", order)).error)


def test_the_cache_is_bounded_by_bytes(pool):
    jobs = [finished(pool.hold("a", "solve", Call(pool_tasks.stamp, (number,)))) for number in range(12)]
    # The pool tidies up a few times a second, and asking for a job would keep it.
    eventually(lambda: jobs[0].call not in pool._jobs)
    assert pool.hold("b", "solve", jobs[-2].call) is jobs[-2]
    assert pool.hold("b", "solve", jobs[0].call) is not jobs[0]
    large = finished(pool.hold("a", "solve", Call(pool_tasks.stamp, ("x" * 40_000,))))
    finished(pool.hold("a", "solve", Call(pool_tasks.stamp, ("next",))))
    eventually(lambda: large.call not in pool._jobs)
    assert pool.hold("b", "solve", large.call) is not large
