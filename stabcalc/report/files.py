"""Writing a file whole, or not at all."""

import errno
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO

from stabcalc.errors import InputError, SolverError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def format_of(path: str, formats: Sequence[str]) -> str:
    suffix = os.path.splitext(path)[1].lower().removeprefix(".")
    if suffix not in formats:
        raise InputError(f"must end in .{', .'.join(formats)}", "--output", file=path)
    return suffix


@contextmanager
def replacing(path: str, sources: Sequence[str] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete. It never replaces one of the `sources`."""
    target = os.path.realpath(path)
    if any(target == os.path.realpath(source) for source in sources):
        raise InputError("is an input too, and would be overwritten", file=path)
    special = os.path.exists(path) and not os.path.isfile(path)  # a device or a pipe is written, not replaced
    draft = path if special else os.path.join(os.path.dirname(target), f".stabcalc-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "wb" if special else "xb") as file:
            yield file
            if not special:
                file.flush()
                os.fsync(file.fileno())
        if not special:
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        kind = SolverError if error.errno in _NO_ROOM else InputError
        raise kind(f"cannot be written: {error.strerror or error}", file=path) from None
    finally:
        if not special:
            with suppress(OSError):
                os.unlink(draft)
