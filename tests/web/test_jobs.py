import time
from pathlib import Path

import pool_tasks
import psutil
import pytest

from explorer.formats.examples import FAMILIES
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.options import Options
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.pool import Call, Pool

GONE = set()


def eventually(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def finished(job):
    assert job.ended.wait(90)
    return job


@pytest.fixture(scope="module")
def shared_pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(pool_tasks.__file__).parent))
        pool = Pool(2, lambda session: session not in GONE, memory=8e8, cache_jobs=8)
        yield pool
        pool.close()


@pytest.fixture
def pool(shared_pool):
    yield shared_pool
    for session in "abcd":
        shared_pool.release(session)


def blocked(pool, session, path, slot="solve", **options):
    job = pool.hold(session, slot, Call(pool_tasks.until_file, (str(path),), **options))
    eventually(lambda: job.progress)
    return job


def test_a_worker_killed_in_mid_solve_is_reported_and_replaced(pool):
    request = Request(FAMILIES["broyden-tridiagonal"].text(60, "ball"), Options(max_k=1))
    job = pool.hold("a", "solve", Call(tasks.solve, (request, Settings(), False), 300, is_long=True))
    eventually(lambda: "SCS" in job.progress)
    psutil.Process(pool.process_of(job)).kill()
    assert "died" in str(finished(job).error)
    again = pool.hold("a", "solve", Call(tasks.solve, (Request("x^2 - 2*x", Options()), Settings(), False)))
    assert finished(again).value.levels[0].bound.value == pytest.approx(-1)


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
        GONE.add(session)
    eventually(lambda: not psutil.pid_exists(process))


def test_long_jobs_leave_a_worker_for_quick_ones(pool, tmp_path):
    blocked(pool, "a", tmp_path / "never", is_long=True)
    second = pool.hold("b", "solve", Call(pool_tasks.until_file, (str(tmp_path / "nor"),), is_long=True))
    assert finished(pool.hold("c", "solve", Call(pool_tasks.stamp, ("quick",)))).state == "done"
    assert second.state == "queued"


def test_the_queue_is_fair(pool, tmp_path):
    blocked(pool, "c", tmp_path / "never")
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


def test_the_cache_is_bounded(pool):
    jobs = [finished(pool.hold("a", "solve", Call(pool_tasks.stamp, (number,)))) for number in range(12)]
    assert pool.hold("b", "solve", jobs[-2].call) is jobs[-2]
    assert pool.hold("b", "solve", jobs[0].call) is not jobs[0]
