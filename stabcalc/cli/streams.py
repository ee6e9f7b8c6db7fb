"""Standard output and standard error: in their own encodings, and quiet when a pipe closes early."""

import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO

import msgspec

from stabcalc.errors import SolverError, StabcalcError
from stabcalc.report.files import is_closed_pipe
from stabcalc.report.spelling import is_unicode, spelt
from stabcalc.report.terminal import output_encoding, printable


def _write_whole(file: BinaryIO, data: bytes) -> None:
    """Write all the data, although an unbuffered or non-blocking stream may take only a part at a time."""
    rest = memoryview(data)
    while True:
        try:
            rest = rest[file.write(rest) or 0 :]
        except BlockingIOError as full:
            rest = rest[full.characters_written :]
        with suppress(BlockingIOError):
            file.flush()
            if not rest:
                return
        time.sleep(0.001)


def _send(stream: TextIO, data: bytes | str) -> None:
    if not hasattr(stream, "buffer"):  # a notebook's stream takes only text
        stream.write(data if isinstance(data, str) else data.decode())
    elif isinstance(data, str):
        _write_whole(stream.buffer, spelt(data, stream.encoding).encode(stream.encoding, "backslashreplace"))
    else:
        _write_whole(stream.buffer, data)


def _write(stream: TextIO | None, data: bytes | str) -> bool:
    """Write the data, and return whether anyone is still reading."""
    if stream is None:
        return False
    try:
        _send(stream, data)
    except OSError as error:
        with suppress(OSError):  # Python flushes once more as it exits, and would complain there
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if is_closed_pipe(error) or stream is sys.stderr:
            return False
        raise SolverError(f"cannot be written: {error.strerror}", file="standard output") from None
    return True


def emit(data: bytes | str) -> bool:
    """Text goes out in the stream's encoding, and bytes as they are."""
    return _write(sys.stdout, data)


def emit_json(value: object, indent: int = 2) -> None:
    """Print JSON in UTF-8. Where the reader expects a code page, print ASCII with JSON's own escapes."""
    encoded = msgspec.json.encode(value)
    if not is_unicode(output_encoding()):
        encoded = re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], encoded.decode()).encode()
    emit((msgspec.json.format(encoded, indent=indent) if indent else encoded) + b"\n")


def warn(message: str) -> None:
    _write(sys.stderr, printable(message) + "\n")


def complain(error: StabcalcError) -> None:
    warn(str(error))
    if error.hint:
        warn(f"  {error.hint}")


def say_once(message: StabcalcError | str, said: set[str]) -> None:
    """Report an error or a note unless it is among those `said`, since the phases of a file often share one."""
    if message and str(message) not in said:
        said.add(str(message))
        complain(message) if isinstance(message, StabcalcError) else warn(message)


@contextmanager
def progress_line() -> Iterator[Callable[[float, str], None]]:
    """Give a function that reports the share of the work that is done.

    Only a long run says anything, and in a log it says it seldom.
    """
    live = sys.stderr is not None and sys.stderr.isatty()
    began = time.monotonic()
    due, shown = began + (1 if live else 2), False

    def report(share: float, what: str) -> None:
        nonlocal due, shown
        if (now := time.monotonic()) > due and 0 < share < 1:
            line = f"{what} ({share:.0%}), about {(now - began) * (1 - share) / share:.0f} s left"
            _write(sys.stderr, f"\r{line:<70}" if live else line + "\n")
            due, shown = now + (0.2 if live else 10), True

    try:
        yield report
    finally:
        if live and shown:
            _write(sys.stderr, "\r" + " " * 70 + "\r")
