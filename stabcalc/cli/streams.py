"""Standard output and standard error, quiet when a pipe closes early."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TextIO, TypeVar

import msgspec

from stabcalc.errors import SolverError, StabcalcError
from stabcalc.report.terminal import printable

T = TypeVar("T")


def _write(stream: TextIO | None, data: bytes | str) -> bool:
    """Whether anyone is still reading."""
    if stream is None:
        return False
    try:
        stream.buffer.write(data if isinstance(data, bytes) else data.encode(stream.encoding, "replace"))
        stream.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if isinstance(error, BrokenPipeError) or stream is sys.stderr:
            return False
        raise SolverError(f"cannot be written: {error.strerror}", file="standard output") from None
    return True


def emit(data: bytes | str) -> bool:
    return _write(sys.stdout, data)


def emit_json(value: object, indent: int = 2) -> None:
    encoded = msgspec.json.encode(value)
    emit((msgspec.json.format(encoded, indent=indent) if indent else encoded) + b"\n")


def warn(message: str) -> None:
    _write(sys.stderr, printable(message) + "\n")


def complain(error: StabcalcError) -> None:
    warn(str(error))
    if error.hint:
        warn(f"  {error.hint}")


def with_progress(items: Iterable[tuple[int, T]], total: int) -> Iterator[T]:
    """Each item comes with the count done so far. Only a long run says anything: in a log, seldom."""
    live = sys.stderr is not None and sys.stderr.isatty()
    began = time.monotonic()
    due, shown = began + (1 if live else 2), False
    try:
        for done, item in items:
            if (now := time.monotonic()) > due and done < total:
                left = (now - began) * (total - done) / done
                line = f"{done:,} of {total:,} points ({done / total:.0%}), about {left:.0f} s left"
                _write(sys.stderr, f"\r{line:<70}" if live else line + "\n")
                due, shown = now + (0.2 if live else 10), True
            yield item
    finally:
        if live and shown:
            _write(sys.stderr, "\r" + " " * 70 + "\r")
