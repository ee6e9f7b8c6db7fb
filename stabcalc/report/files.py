"""Writing a file whole or not at all, and a stream without losing what it holds."""

import errno
import os
import re
import stat
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import BinaryIO

from stabcalc.errors import InputError, SolverError

FIGURES = ("png", "svg", "pdf")
PAGES = {"html": "html", "htm": "html", "md": "markdown", "markdown": "markdown"}  # the format of each suffix
_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 40  # as the kernel follows


def format_of(path: str, formats: Sequence[str], option: str = "--output") -> str:
    suffix = os.path.splitext(path)[1].lower().removeprefix(".")
    if suffix not in formats:
        raise InputError(f"must end in .{', .'.join(formats)}", option, file=path)
    return suffix


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because nobody reads any more. Windows says so with EINVAL."""
    return error.errno in (errno.EPIPE, errno.EINVAL)


def _is_same(path: str, other: str | int) -> bool:
    try:
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(other))
    except (OSError, ValueError):
        return False


def _descriptor(path: str) -> int | None:
    """The stream of ours that this path leads to: /dev/stdout, /dev/fd/3, or the very file that output goes to."""
    link = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(link)
        if name.isdecimal() and _DESCRIPTORS.fullmatch(os.path.realpath(folder)):
            return int(name)
        if not os.path.islink(link):
            break
        link = os.path.join(folder, os.readlink(link))
    return next((stream for stream in (1, 2) if _is_same(path, stream)), None)


def _require_writable(path: str) -> None:
    """Refuse a read-only file, which a rename or the superuser would otherwise replace."""
    if not os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise PermissionError(errno.EACCES, "it is read-only")
    os.close(os.open(path, os.O_WRONLY))  # on Windows this also finds a file that a spreadsheet holds open


def _move(draft: str, target: str) -> None:
    import shutil

    if os.path.exists(target):
        with suppress(OSError):  # some shared folders have no modes
            shutil.copymode(target, draft)
    try:
        os.replace(draft, target)
    except OSError as error:
        if error.errno not in (errno.EBUSY, errno.EXDEV):
            raise
        shutil.copyfile(draft, target)  # a file that is mounted into a container can be written, but not replaced


@contextmanager
def _drafted_beside(target: str) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".stabcalc-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _move(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def _drafted_elsewhere(target: str) -> Iterator[BinaryIO]:
    """Keep the draft in a temporary folder, for a writable file in a folder that cannot be written."""
    import shutil
    import tempfile

    with tempfile.TemporaryFile() as draft:
        yield draft
        draft.seek(0)
        with open(target, "wb") as file:
            shutil.copyfileobj(draft, file)


def _opened(path: str) -> AbstractContextManager[BinaryIO]:
    if (stream := _descriptor(path)) is not None:
        return open(os.dup(stream), "wb")  # opening its path would start again from the top
    target = os.path.realpath(path)
    if not os.path.exists(path):
        return _drafted_beside(target)
    if not os.path.isfile(path):
        return open(path, "wb")  # a device or a pipe
    _require_writable(target)
    return _drafted_beside(target) if os.access(os.path.dirname(target), os.W_OK) else _drafted_elsewhere(target)


@contextmanager
def replacing(path: str, sources: Sequence[str] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete. It never replaces one of the `sources`."""
    if any(_is_same(path, 0 if source == "-" else source) for source in sources):
        raise InputError("is an input too, and would be overwritten", file=path)
    try:
        with _opened(path) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        kind = SolverError if error.errno in _NO_SPACE else InputError
        raise kind(f"cannot be written: {error.strerror or error}", file=path) from None
