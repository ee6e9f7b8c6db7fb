"""The figure of a search in one or two coordinates."""

import numpy as np

from stabcalc.model.charts import Panel
from stabcalc.model.generic import equilibria_chart, verdict
from stabcalc.model.generic.summary import SystemCase
from stabcalc.problems.custom import box
from stabcalc.problems.custom.statement import Statement


def charts(statement: Statement, case: SystemCase) -> list[Panel]:
    instance, coordinates, system = case.parameters, statement.coordinates, statement.system
    result = box.census(statement, instance).stability
    if result is None or system.period is not None or len(coordinates) > 2 or len(statement.box) < len(coordinates):
        return []
    ends = np.array(box.bounds(statement, instance))[:, : len(coordinates)]
    points, verdicts = result.state[:, : len(coordinates)], np.asarray(verdict.judge(result).verdict)
    labels = [f"{q.name} ({unit})" if unit else q.name for q, unit in zip(coordinates, statement.units, strict=True)]
    return equilibria_chart.panels(instance, coordinates, labels, ends, points, verdicts)
