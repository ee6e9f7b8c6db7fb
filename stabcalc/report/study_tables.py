"""The answers of `critical` and `tolerance`, for a person."""

from collections.abc import Sequence
from typing import Any

from stabcalc.inputs.ranges import Range
from stabcalc.phrases import count, figure
from stabcalc.report.result_table import margin
from stabcalc.report.terminal import bullets, colour, render, styled, table
from stabcalc.studies.critical import Boundary, Critical
from stabcalc.studies.tolerance import Tolerance

_JUMP = "At a jump another steady motion becomes the headline. It is not a boundary of either one's stability."


def _boundaries(title: str, boundaries: Sequence[Boundary[Any]], span: Range) -> list[Any]:
    grid = table(f"{title}: {span.label}", "Below", "Above", "Kind")
    for boundary in boundaries:
        sides = (
            styled("survives" if side else "lost") if isinstance(side, bool) else styled(side, colour(side))
            for side in (boundary.below, boundary.above)
        )
        grid.add_row(figure(boundary.at / span.factor, 10), *sides, boundary.kind)
    return ["", grid] if boundaries else []


def critical_table(found: Critical, span: Range) -> str:
    def between(start: float, end: float) -> str:
        return f"{figure(start / span.factor, 6)} to {figure(end / span.factor, 6)} {span.unit}".strip()

    changes = f"changes {count(len(found.boundaries), 'time')}" if found.boundaries else "does not change"
    ranges = table("Range", "Verdict")
    for stretch in found.ranges:
        ranges.add_row(styled(between(stretch.start, stretch.end)), styled(stretch.verdict, colour(stretch.verdict)))
    jumps = "jump" in [each.kind for each in found.boundaries] + [each.kind for each in found.damping_boundaries]
    return render(
        styled(f"The verdict {changes} for {span.key} from {between(*sorted((span.low, span.high)))}.", "bold"),
        *_boundaries("Verdict", found.boundaries, span),
        *_boundaries("Damping", found.damping_boundaries, span),
        "",
        ranges,
        *bullets(found.notes + [_JUMP] * jumps),
    )


def tolerance_table(found: Tolerance, bands: Sequence[Range]) -> str:
    damping, worst, least = found.requirement.on_damping, found.worst, found.requirement.min_margin
    name = "damping margin" if damping else "margin"
    wanted = f"{found.requirement.level}" + f" with a {name} of {least}" * (least is not None)
    facts = table()
    for label, point in (("Nominal", found.nominal), ("Worst", worst)):
        tested = margin(point.damping_margin if damping else point.margin)
        facts.add_row(label, styled(point.verdict, colour(point.verdict)) + styled(f", {name} {tested}", "default"))
    if found.sensitivity[0].swing:
        facts.add_row("Matters most", styled(found.sensitivity[0].key))
    if trial := found.monte_carlo:
        facts.add_row(
            "Monte Carlo", f"{trial.passed:,} of {trial.samples:,} pass ({trial.share:.2%}), seed {trial.seed}"
        )
    keys, by_key = (
        table("Key", "From", "To", "Worst at", "Swing", right=(1, 2, 3, 4)),
        {band.key: band for band in bands},
    )
    for each in found.sensitivity:
        values = (figure(value / by_key[each.key].factor, 6) for value in (each.low, each.high, worst.values[each.key]))
        keys.add_row(styled(by_key[each.key].label), *values, "none" if each.swing is None else figure(each.swing))
    lead = styled("PASSED", "bold green") if found.passed else styled("NOT PASSED", "bold red")
    swing = f"Swing is how far the {name} moves as that key alone crosses its band."
    required = styled(f"  requires {wanted}; {found.points:,} points tried", "not bold default")
    return render(lead + required, "", facts, "", keys, *bullets([swing, *found.notes]))
