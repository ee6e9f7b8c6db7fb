"""The figures of a review: each requirement across the phases, and what each tolerance does to it."""

import textwrap
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from stabcalc.engine.evaluate import Solved
from stabcalc.inputs.ranges import Range
from stabcalc.phrases import figure
from stabcalc.report import clauses
from stabcalc.report.figures import canvas
from stabcalc.report.figures.canvas import BLUE, ORANGE, SKY, VERMILION, literal
from stabcalc.report.figures.query import draw_spectrum, query_figure
from stabcalc.result import Result, ShownUnit
from stabcalc.studies.review import Clause, PhaseReview

_WIDTH, _COLUMNS = 9.5, 3
_SPREAD = 30  # positive values that lie further apart than this go on a log scale
_MARKS = {
    "nominal": {"marker": "o", "markerfacecolor": "white", "color": BLUE},
    "worst": {"marker": "D", "color": BLUE},
    "worst, and fails": {"marker": "X", "color": VERMILION, "markersize": 9},
    "worst before": {"marker": "s", "markerfacecolor": "none", "color": "0.4"},
}


def _size(panels: int, rows: int) -> canvas.Size:
    return _WIDTH, 0.4 + -(-panels // _COLUMNS) * (0.85 + 0.28 * rows)


def _panels(page: Figure, count: int, labels: Sequence[str]) -> list[Axes]:
    """Lay out panels that have a row for each label, from the top down."""
    columns = min(count, _COLUMNS)
    grid = page.subplots(-(-count // columns), columns, sharey=True, squeeze=False).ravel().tolist()
    for spare in grid[count:]:
        spare.set_axis_off()
    short = [literal(label if len(label) <= 32 else label[:29] + "...") for label in labels]
    for axes in grid[:count]:
        axes.set_yticks(range(len(labels)), short)
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.tick_params(labelsize=9, left=False)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.spines[["top", "right"]].set_visible(False)
    return list(grid[:count])


def _heading(axes: Axes, clause: Clause, result: Result, unit: ShownUnit) -> None:
    name = clauses.title(clause, result) + (f" ({unit.name})" if unit.name else "")
    axes.set_title(literal(textwrap.fill(name, 36)), size=10, loc="left")


def _mark(axes: Axes, x: float, row: int, kind: str) -> None:
    axes.add_line(Line2D([x], [row], linestyle="", clip_on=False, zorder=3, **_MARKS[kind]))  # type: ignore[arg-type]


def _across_phases(axes: Axes, name: str, phases: Sequence[PhaseReview]) -> set[str]:
    """Draw one clause in every phase that has it, and return the kinds of mark that were used."""
    rows = {i: clause for i, phase in enumerate(phases) for clause in phase.clauses if clause.name == name}
    first = next(iter(rows))
    result = phases[first].nominal
    assert result is not None
    unit, used, seen = clauses.unit(rows[first], result), set(), []
    for row, clause in rows.items():
        before = phases[row].compared.get(name)
        values = {"worst before": before.before.worst if before else None}
        values |= {"worst" if clause.holds else "worst, and fails": clause.worst}
        values |= {"nominal": clause.nominal} if phases[row].tolerance else {}
        for kind, value in values.items():
            if value is not None:
                _mark(axes, unit.of(value), row, kind)
                used.add(kind)
                seen.append(unit.of(value))
        if clause.nominal is not None and clause.worst is not None:
            axes.plot([unit.of(clause.nominal), unit.of(clause.worst)], [row, row], color=SKY, linewidth=3)
        elif clause.worst is None:
            words = f" {clauses.value(clause, 'worst', unit)} at the worst"
            axes.text(0.02, row - 0.2, words, transform=axes.get_yaxis_transform(), size=8)
        seen += map(unit.of, clauses.ends(clause).values())
    seen = [value for value in seen if np.isfinite(value)] or [0.0]
    low, high = min(seen), max(seen)
    if low > 0 and high > _SPREAD * low:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: figure(value)))
        axes.xaxis.set_minor_formatter(NullFormatter())
        reach = low / 2, high * 2
    else:
        pad = 0.12 * (high - low or abs(high) or 1.0)
        reach = max(low - pad, 0) if low > 0 else low - pad, high + pad
    axes.set_xlim(reach)
    for row, clause in rows.items():
        for sign, end in clauses.ends(clause).items():
            edge = float(np.clip(unit.of(end), *reach))
            axes.fill_betweenx(
                [row - 0.5, row + 0.5], edge, reach[sign == "≤"], color=VERMILION, alpha=0.13, linewidth=0
            )
            axes.plot([edge, edge], [row - 0.5, row + 0.5], color=VERMILION, linewidth=1.2)
    _heading(axes, rows[first], result, unit)
    return used


def compliance_figure(phases: Sequence[PhaseReview], file: BinaryIO, format: str) -> None:
    names = list(dict.fromkeys(clause.name for phase in phases for clause in phase.clauses))
    with canvas.saved("", _size(len(names), len(phases)), file, format) as page:
        panels = _panels(page, len(names), [phase.phase or "" for phase in phases])
        used = set().union(*(_across_phases(axes, name, phases) for axes, name in zip(panels, names, strict=True)))
        banded = any(phase.tolerance for phase in phases)
        keys = [
            Line2D([], [], linestyle="", label=kind if banded else kind.replace("worst", "value"), **style)  # type: ignore[arg-type]
            for kind, style in _MARKS.items()
            if kind in used
        ]
        forbidden = Patch(facecolor=VERMILION, alpha=0.2, label="not allowed")
        page.legend(handles=[*keys, forbidden], loc="outside lower center", ncols=5, frameon=False, fontsize=9)


def nominal_figure(solved: Solved, sketched: bool, file: BinaryIO, format: str) -> None:
    """Draw a query's figure. A spectrum that stands alone is kept low, so that a phase fits on a printed page."""
    sketch, charts = solved.sketch() if sketched else None, solved.charts()
    if sketch or charts:
        query_figure(solved.result, sketch, file, format, charts)
        return
    with canvas.saved("", (_WIDTH, 3.3), file, format) as page:
        draw_spectrum(solved.result, page.add_subplot())


def effects_figure(phase: PhaseReview, bands: Sequence[Range], file: BinaryIO, format: str) -> None:
    """Draw a tornado chart for each clause: a bar runs from the nominal value to that at one end of a band."""
    result, shown = phase.nominal, [clause for clause in phase.clauses if clause.nominal is not None]
    assert result is not None
    with canvas.saved("", _size(len(shown), len(bands)), file, format) as page:
        for axes, clause in zip(_panels(page, len(shown), [band.name for band in bands]), shown, strict=True):
            unit = clauses.unit(clause, result)
            nominal = unit.of(clause.nominal or 0.0)
            for row, band in enumerate(bands):
                for value, colour, shift in zip(clause.effects[band.key], (BLUE, ORANGE), (-0.18, 0.18), strict=True):
                    if value is None:
                        axes.text(nominal, row + shift, " no value", color=colour, size=7, va="center")
                    else:
                        axes.barh(row + shift, unit.of(value) - nominal, 0.36, left=nominal, color=colour)
            axes.axvline(nominal, color="black", linewidth=0.8)
            axes.use_sticky_edges = False
            axes.ticklabel_format(axis="x", useOffset=False)
            _heading(axes, clause, result, unit)
        keys = [Patch(color=BLUE, label="at the low end of its band"), Patch(color=ORANGE, label="at the high end")]
        page.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
