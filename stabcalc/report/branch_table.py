"""The answer of `branches`, for a person."""

from stabcalc.inputs.ranges import Range
from stabcalc.phrases import count, figure
from stabcalc.report.study_tables import angular, described
from stabcalc.report.terminal import Parts, bullets, colour, styled, table
from stabcalc.studies.branches import BifurcationPoint, Branches

_MOST_SENTENCES = 6


def _equilibrium(answer: Branches, point: BifurcationPoint) -> str:
    pairs = zip(answer.coordinates, point.equilibrium, strict=True)
    return ", ".join(f"{name} = {figure(value, 5)}" for name, value in pairs if value is not None)


def branches_parts(answer: Branches, span: Range, rate_unit: str) -> Parts:
    """`rate_unit` is that of the eigenvalues."""

    def shown(value: float) -> str:
        return figure(value / span.factor, 6)

    low, high = sorted((span.low, span.high))
    where = f"for {span.name} from {shown(low)} to {shown(high)} {span.unit}".rstrip()
    if not answer.branches:
        return [styled(f"No equilibrium was found {where}.", "bold"), *bullets(answer.notes)]
    many = "1 branch" if len(answer.branches) == 1 else f"{len(answer.branches)} branches"
    lead = f"The search found {many} and {count(len(answer.points), 'bifurcation')} {where}."
    points, ranges = (
        table(span.label, "Bifurcation", "Branches", "Equilibrium"),
        table("Branch", "From", "To", "Verdict", right=(1, 2)),
    )
    for point in answer.points:
        through = ", ".join(map(str, point.branches))
        points.add_row(shown(point.at), point.bifurcation or "unknown", through, styled(_equilibrium(answer, point)))
    for index, branch in enumerate(answer.branches):
        for i, each in enumerate(branch.ranges):
            name = "" if i else f"{index}{' (closed)' if branch.closed else ''}"
            ranges.add_row(name, shown(each.start), shown(each.end), styled(each.verdict, colour(each.verdict)))
    sentences = dict.fromkeys(
        f"At {shown(point.at)} {span.unit}".rstrip() + f" there is {described(point, angular(rate_unit))}."
        for point in answer.points
        if point.frequency
    )
    notes = [*(sentences if len(sentences) <= _MOST_SENTENCES else ()), *answer.notes]
    listed: Parts = ["", points] if answer.points else []
    return [styled(lead, "bold"), *listed, "", ranges, *bullets(notes)]
