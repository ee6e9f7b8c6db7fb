"""The Result that the Python functions return, which can also draw and show itself."""

from typing import TYPE_CHECKING

from msgspec import structs

from stabcalc import result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(result.Result, frozen=True, kw_only=True):
    """The answer for one design. Where there are several steady motions it repeats the headline one."""

    @classmethod
    def of(cls, answer: result.Result) -> "Result":
        return cls(**structs.asdict(answer))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the spectrum, on these axes or in a new figure."""
        from stabcalc.report.figures.query import plot

        return plot(self, ax)

    def _repr_html_(self) -> str:
        from stabcalc.report.html import result_html

        return result_html(self)
