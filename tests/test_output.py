"""The command destroys no file, and a failed write changes its exit code only for the worse."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from explorer.cli import main

COMMAND = [sys.executable, "-c", "import sys, explorer.cli as c; sys.exit(c.main())"]
MODEL = "x^2 - 2*x\n"
WRITERS = [["solve", "--certificate"], ["export", "--format", "text", "--output"]]
FULL_DISK = Path("/dev/full")
needs_unix = pytest.mark.skipif(not FULL_DISK.exists(), reason="it needs links, named pipes and /dev/full")


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "model.txt"
    path.write_text(MODEL)
    return path


def run(writer, problem, destination):
    return main([writer[0], str(problem), *writer[1:], str(destination)])


@needs_unix
@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("way", ["name", "symbolic link", "hard link", "standard input"])
def test_the_problems_own_file_is_refused_before_solving(model, writer, way, capsys, monkeypatch):
    other = model.with_name("other")
    if way == "symbolic link":
        other.symlink_to(model)
    elif way == "hard link":
        other.hardlink_to(model)
    else:
        other = model
    with model.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert run(writer, "-" if way == "standard input" else model, other) == 2
    out, err = capsys.readouterr()
    assert (out, model.read_text()) == ("", MODEL) and "the problem's own file" in err


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(("name", "reason"), [(".", "it is a folder"), ("missing/file", "no such folder")])
def test_a_place_that_cannot_be_written_is_refused_before_solving(model, writer, name, reason, capsys):
    assert run(writer, model, model.parent / name) == 2
    out, err = capsys.readouterr()
    assert not out and reason in err


@pytest.mark.parametrize("writer", WRITERS)
def test_a_failed_write_keeps_the_old_file_and_the_report(model, writer, capsys, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = model.with_name("old")
    old.write_text("precious")
    monkeypatch.setattr(os, "fsync", fail)
    assert run(writer, model, old) == 2
    out, err = capsys.readouterr()
    assert (old.read_text(), set(model.parent.iterdir())) == ("precious", {model, old})
    assert "No space left" in err and ("Globally optimal" in out) == (writer[0] == "solve")


@needs_unix
def test_a_replaced_file_keeps_its_link_and_its_permissions(model):
    target, link = model.with_name("target"), model.with_name("link")
    target.touch(mode=0o600)
    link.symlink_to(target)
    assert run(WRITERS[0], model, link) == 0
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o600)
    assert json.loads(target.read_text())["bound"] == "-1"


@needs_unix
def test_a_named_pipe_is_written_and_not_replaced(model):
    pipe = model.with_name("pipe")
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert run(WRITERS[1], model, pipe) == 0
        assert "minimize" in reader.read() and pipe.is_fifo()


@pytest.mark.slow
@needs_unix
@pytest.mark.parametrize("command", [["analyze"], ["export", "--format", "text"]])
def test_a_full_disk_gives_a_message_and_exit_code_2(model, command):
    with FULL_DISK.open("wb") as full:
        done = subprocess.run([*COMMAND, *command, model], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr == "tsp-explorer: Cannot write to standard output: No space left on device.\n"


@pytest.mark.parametrize(("text", "code"), [("prove x^2 >= 1", 1), ("x^2 - 1", 0), ("x^2 - 2", 2)])
def test_a_closed_pipe_leaves_the_exit_code_of_verify(model, text, code):
    model.write_text(text)
    proof, square = model.with_name("proof"), {"weight": "1", "base": [["1", {"x": 1}]], "constraint": 0}
    proof.write_text(json.dumps({"version": 1, "bound": "-1", "squares": [square], "multipliers": []}))
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert (
            subprocess.run([*COMMAND, "verify", model, proof], stdout=pipe, stderr=pipe, check=False).returncode == code
        )
