"""`optimise` and `report`: tuning a design, and writing it up for a review."""

import os
from collections.abc import Iterable, Mapping
from html import escape

from msgspec import structs

from stabcalc import __version__
from stabcalc.api.arguments import Amount, Overrides, Source, called, demands, range_reader, read, varied_keys, warn
from stabcalc.engine.boxes import Request
from stabcalc.studies import optimise as search
from stabcalc.studies import review as reviews
from stabcalc.studies.gate import Demands


class OptimumResult(search.Optimum, frozen=True, kw_only=True, dict=True):
    """The fields of `optimise --json`. `best.values` can be passed to any function as its `overrides`."""

    def _repr_html_(self) -> str:
        from stabcalc.report import html, optimum_table

        return html.page(*optimum_table.optimum_parts(self.__dict__["answer"]))


def optimise(
    source: Source,
    vary: Mapping[str, str | Iterable[Amount]],
    minimise: str | None = None,
    *,
    maximise: str | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    require: str | None = None,
    min_margin: float | None = None,
    nominal: bool = False,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> OptimumResult:
    """Find the design that meets the file's requirement with the least, or the greatest, value of one figure.

    Each of up to eight keys has a pair (low, high) or the text "LO:HI". The figure is a quantity, `margin`,
    `damping_margin`, `growth_rate` or one of the keys. Each design is judged at its worst over the file's phases and,
    unless `nominal` is set, its tolerances. If none meets the requirement, `passed` is false and `best` is None.
    """
    with called(source):
        form = "(0.5, 12) or '10:30 rpm'"
        ranges = [(key, range_reader(key, vary[key], "range", form)) for key in varied_keys(vary, "vary")]
        request = Request(*read(source, overrides), problem, phase, nominal=nominal)
        aim = search.aim(minimise or minimize, maximise or maximize)
        answer = search.optimise(request, ranges, *aim, Demands(*demands(require, min_margin)))
    warn([answer.gates[0].box.design.warning], UnicodeWarning)
    result = OptimumResult(**structs.asdict(answer.optimum))
    result.__dict__["answer"] = answer
    return result


optimize = optimise


class ReviewResult(reviews.Review, frozen=True, kw_only=True, dict=True):
    """The fields of `report --json`, and the page itself."""

    def html(self) -> str:
        """Return the self-contained page."""
        from stabcalc.report import document, review_page

        return document.as_html(review_page.review_document(self.__dict__["reviewed"]))

    def markdown(self, figures: bool = True) -> str:
        from stabcalc.report import document, review_page

        return document.as_markdown(review_page.review_document(self.__dict__["reviewed"]), figures)

    def _repr_html_(self) -> str:
        """A frame keeps the page's styles out of the notebook."""
        return f'<iframe sandbox srcdoc="{escape(self.html())}" style="width:100%;height:50em;border:0"></iframe>'


def report(
    source: Source,
    output: str | os.PathLike[str] | None = None,
    *,
    against: Source | None = None,
    require: str | None = None,
    min_margin: float | None = None,
    strict: bool = False,
    nominal: bool = False,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> ReviewResult:
    """Gate every phase of a design at its worst point, and write the review to `output`, a .html or .md file.

    `against` is an earlier design to compare with, which the `overrides` do not change. A phase that cannot be judged
    has an `error`, and does not pass.
    """
    from stabcalc.report.files import PAGES, format_of, replacing

    with called(source):
        kind = None if output is None else PAGES[format_of(os.fspath(output), list(PAGES))]
        request = Request(*read(source, overrides), problem, phase, nominal=nominal)
        earlier = None if against is None else Request(*read(against, None), problem, phase, nominal=nominal)
        reviewed = reviews.review(request, Demands(*demands(require, min_margin), strict), __version__, earlier)
        result = ReviewResult(**structs.asdict(reviewed.review))
        result.__dict__["reviewed"] = reviewed
        if output is not None:
            inputs = [str(each) for each in (source, against) if isinstance(each, str | os.PathLike)]
            with replacing(os.fspath(output), inputs) as file:
                file.write((result.html() if kind == "html" else result.markdown()).encode())
    return result
