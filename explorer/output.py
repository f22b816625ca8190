"""Writes the command's output files safely: neither a failure nor a slip in a file's name may cost the user a file."""

import os
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from explorer.algebra.errors import InputError


def check_destination(path: Path, problem: str) -> None:
    """Refuses a file that cannot be written, or that holds the problem. It is called before anything is solved.

    `problem` is the name of the problem's file, or "-" for standard input.
    """
    try:
        obstacle = _obstacle(path, problem)
    except OSError as error:
        obstacle = str(error.strerror)
    if obstacle:
        raise InputError(f"Cannot write {path}: {obstacle}.")


def write_file(path: Path, content: str) -> None:
    """Writes the whole content, or raises an InputError and leaves the old file as it was."""
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(content.encode())
        else:
            _replace(_target(path), content.encode())
    except BrokenPipeError:
        pass  # The reader has had enough.
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _obstacle(path: Path, problem: str) -> str:
    """Returns why the file must not be written, or "" if it may be."""
    if path.is_dir():
        return "it is a folder"
    if path.is_file() and _holds_problem(path, problem):
        return "it is the problem's own file. Choose another name"
    if _is_stream(path):
        return ""
    folder = _target(path).parent
    if not folder.is_dir():
        return "there is no such folder"
    if path.exists() and not os.access(path, os.W_OK):
        return "it is read-only"
    if not os.access(folder, os.W_OK):
        return "its folder is read-only"
    return ""


def _holds_problem(path: Path, problem: str) -> bool:
    """Whether `path` is the file that the problem was read from.

    The files are compared and not their names, which links and a redirected standard input would hide.
    """
    with suppress(OSError):
        source = os.fstat(sys.stdin.fileno()) if problem == "-" else os.stat(problem)
        return os.path.samestat(source, path.stat())
    return False


def _is_stream(path: Path) -> bool:
    """Whether the path names a pipe, a device or an open descriptor. Those can be written to, but not replaced."""
    names_descriptor = path in (Path("/dev/stdout"), Path("/dev/stderr")) or path.parent == Path("/dev/fd")
    return names_descriptor or (path.exists() and not path.is_file())


def _target(path: Path) -> Path:
    """Returns the path with its symbolic links followed, so that the file is replaced and a link to it stays."""
    return Path(os.path.realpath(path))


def _replace(path: Path, content: bytes) -> None:
    """Replaces a file atomically: the content goes into a new file beside it, which is then renamed over it."""
    draft = path.with_name(f".tsp-explorer-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
