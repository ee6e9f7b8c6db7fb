"""`critical` and `tolerance`: how far a design can go."""

from collections.abc import Iterable, Mapping

from msgspec import structs

from stabcalc.api.arguments import Amount, Overrides, Source, called, load, span_of, text, varied_keys, whole
from stabcalc.engine.design import Design
from stabcalc.errors import InputError, about
from stabcalc.inputs import numbers, ranges, tree
from stabcalc.inputs.ranges import Range
from stabcalc.inputs.spelling import choose
from stabcalc.result import Level, Requirement, ShownUnit
from stabcalc.studies import critical as along_a_key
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
) -> CriticalResult:
    """Find exactly where the verdict changes as `key` goes from `low` to `high`. The answer is in SI.

    With `prove`, `nonlinear` lists the resonances and the zeros of Arnold's determinant.
    """
    with called(source):
        design = load(source, problem, overrides, [key])
        span = structs.replace(span_of(design, design.varied[0], low, high), written=key)
        result = along_a_key.critical(design, span)
        result = along_a_key.with_proofs(design, span, result) if prove else result
        return CriticalResult(**structs.asdict(result), span=span, rate_unit=design.analysis.rate_unit)


def _band(design: Design, key: str, band: Band) -> Range:
    if isinstance(band, str):
        return ranges.band(key, design.fields.numbers[key], band, design.nominal(key), design.fields.typed.get(key, ""))
    ends = tree.from_python(band).value
    if not isinstance(ends, list) or len(ends) != 2:
        raise InputError("needs a band", key, hint="Write it like '+-5%', '+-2 kg' or (90, 110).")
    return span_of(design, key, ends[0].value, ends[1].value)


def _requirement(design: Design, require: str | None, min_margin: float | None, strict: bool) -> Requirement:
    with about("require"):
        level = None if require is None else Level(choose(require, list(map(str, Level))))
    with about("min_margin"):
        least = None if min_margin is None else numbers.read(text(min_margin, "min_margin"), "")
    return design.requirement(level, least, strict) or Requirement()


def tolerance(
    source: Source,
    bands: Mapping[str, Band],
    *,
    samples: int = 0,
    seed: int = 0,
    require: str | None = None,
    min_margin: float | None = None,
    strict: bool = False,
    problem: str | None = None,
    overrides: Overrides = None,
) -> ToleranceResult:
    """Search a box for its worst design. Each key's band is "+-5%", "+-2 kg" or a pair (low, high).

    `samples` adds that many random designs. `require` and `min_margin` take the place of the file's own.
    With `strict`, a warning that the file does not accept fails the box.
    """
    with called(source):
        design = load(source, problem, overrides, varied_keys(bands, "bands"))
        pairs = zip(design.varied, bands.items(), strict=True)
        box = [structs.replace(_band(design, path, band), written=key) for path, (key, band) in pairs]
        requirement = _requirement(design, require, min_margin, strict)
        result = over_a_box.tolerance(design, box, requirement, whole(samples, "samples"), whole(seed, "seed"))
    return ToleranceResult(**structs.asdict(result), bands=box, shown_in=design.units)
