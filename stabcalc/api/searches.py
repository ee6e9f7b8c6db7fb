"""`critical` and `tolerance`: how far a design can go."""

from collections.abc import Iterable, Mapping

from msgspec import structs

from stabcalc.api.arguments import (
    Amount,
    Overrides,
    Source,
    called,
    demands,
    load,
    range_reader,
    read,
    span_of,
    varied_keys,
    warn,
    whole,
)
from stabcalc.caveats import texts
from stabcalc.engine.boxes import Band as Tolerated
from stabcalc.engine.boxes import Refusal, Request
from stabcalc.inputs.ranges import Range
from stabcalc.result import ShownUnit
from stabcalc.studies import critical as along_a_key
from stabcalc.studies import gate
from stabcalc.studies import tolerance as over_a_box

Band = str | Iterable[Amount]


class CriticalResult(along_a_key.Critical, frozen=True, kw_only=True):
    """The fields of `critical --json`, and the range that was searched."""

    span: Range
    rate_unit: str = ""  # of the eigenvalues

    def _repr_html_(self) -> str:
        from stabcalc.report import html, study_tables

        return html.page(*study_tables.critical_parts(self, self.span, self.rate_unit))


class ToleranceResult(over_a_box.Tolerance, frozen=True, kw_only=True):
    """The fields of `tolerance --json`, and the box that was searched."""

    bands: list[Range]
    shown_in: dict[str, ShownUnit]  # the file's own units, for a table

    def _repr_html_(self) -> str:
        from stabcalc.report import html, study_tables

        return html.page(*study_tables.tolerance_parts(self, self.bands, self.shown_in))


def critical(
    source: Source,
    key: str,
    low: Amount,
    high: Amount,
    *,
    prove: bool = False,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> CriticalResult:
    """Find exactly where the verdict changes as `key` goes from `low` to `high`. The answer is in SI.

    With `prove`, `nonlinear` lists the resonances and the zeros of Arnold's determinant.
    """
    with called(source):
        design = load(source, problem, overrides, phase, [key])
        span = structs.replace(span_of(design, design.varied[0], low, high), written=key)
        result = along_a_key.critical(design, span)
        result = along_a_key.with_proofs(design, span, result) if prove else result
        return CriticalResult(**structs.asdict(result), span=span, rate_unit=design.analysis.rate_unit)


def _band(key: str, band: Band) -> Tolerated:
    form = "'+-5%', '+-2 kg' or (90, 110)"
    return Tolerated(key, band if isinstance(band, str) else range_reader(key, band, "band", form))


def tolerance(
    source: Source,
    bands: Mapping[str, Band] | None = None,
    *,
    samples: int = 0,
    seed: int = 0,
    require: str | None = None,
    min_margin: float | None = None,
    strict: bool = False,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> ToleranceResult:
    """Search a box for its worst design. Each key's band is "+-5%", "+-2 kg" or a pair (low, high).

    The bands join the file's `tolerances`. With `phases` the answer is that of the worst one, and lists each.
    `samples` adds that many random designs. `require` and `min_margin` take the place of the file's own.
    With `strict`, a warning that the file does not accept fails the box.
    """
    with called(source):
        added = [] if bands is None else [_band(key, bands[key]) for key in varied_keys(bands, "bands")]
        boxes = Request(*read(source, overrides), problem, phase, added).every_box()
        warn(list(dict.fromkeys(box.design.warning for box in boxes)), UnicodeWarning)
        warn(list(dict.fromkeys(note for box in boxes for note in texts(box.design.notes))))
        asked, searches = gate.Demands(*demands(require, min_margin), strict), []
        for answer in gate.search_each(boxes, asked, whole(samples, "samples"), whole(seed, "seed")):
            if isinstance(answer, Refusal):
                raise answer.error
            searches.append(answer[1])
    result = gate.overall(searches)
    box = next(box for box in boxes if box.phase == result.phase)
    return ToleranceResult(**structs.asdict(result), bands=list(box.bands), shown_in=box.design.units)
