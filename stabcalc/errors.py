"""The ways in which a question goes unanswered."""

from collections.abc import Iterator
from contextlib import contextmanager

FROM_OPTION = -1  # the "line" of a value that came from the command line


class StabcalcError(Exception):
    """A failure that reads `file:line: key: cause`, with whichever of those are known."""

    exit_code = 3

    def __init__(self, cause: str, key: str = "", line: int = 0, hint: str = "", file: str = "") -> None:
        super().__init__(cause)
        self.cause, self.key, self.line, self.hint, self.file = cause, key, line, hint, file

    def locate(self, file: str = "", line: int = 0, key: str = "") -> "StabcalcError":
        """Fill in what the code that raised the error could not know."""
        self.file, self.line, self.key = self.file or file, self.line or line, self.key or key
        return self

    def __str__(self) -> str:
        place = self.file
        if self.line > 0:
            place = f"{place}:{self.line}"
        elif self.line == FROM_OPTION:
            place = f"{place} (command line)" if place else "command line"
        return ": ".join(part for part in (place, self.key, self.cause) if part)


class InputError(StabcalcError):
    """Bad input or usage."""

    exit_code = 2


class SolverError(StabcalcError):
    """The input was good, and stabcalc could not compute the answer."""


class NotSolved(InputError):
    """A search came up empty, and changing the named key may help. A study counts it as failed, not invalid."""


@contextmanager
def about(key: str, line: int = 0) -> Iterator[None]:
    """Name this key or option in any complaint that does not name its own."""
    try:
        yield
    except InputError as error:
        raise error.locate(line=line, key=key) from None


def excerpt(text: str, most: int = 40) -> str:
    """Quote a user's text, short enough for a message."""
    return repr(text if len(text) <= most else text[:most] + "...")


def unexpected(error: BaseException) -> str:
    return f"stabcalc failed ({type(error).__name__}: {error}). This is a fault in the program, not in the design"
