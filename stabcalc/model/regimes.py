"""One Analysis from several, for a model whose numbers choose its method: a circle or an ellipse, say."""

from collections.abc import Mapping
from functools import cache
from pkgutil import resolve_name
from typing import cast

import numpy as np
from msgspec import structs

from stabcalc.model.analysis import Analysis
from stabcalc.model.case import Case
from stabcalc.model.quantities import D, P

# The hooks that belong to a regime, and what each gives in a regime that leaves it out.
_HOOKS: dict[str, object] = {"assess": None, "describe": None, "propose": (), "motion": None, "derive": None}
_HOOKS |= {"at_steady_motion": None, "steady_motions": (), "oscillations": None, "charts": (), "complete": None}
_HOOKS |= {"released": None}


def by_regime(first: Analysis[P, D], others: Mapping[int, str]) -> Analysis[P, D]:
    """Hand each regime to its own Analysis, which `others` names as `module:name`. It is imported when first needed.

    `first` reads the file, labels the regimes, has the measures of them all, and serves any label that is not listed.
    """

    @cache
    def analysis(label: int) -> Analysis[P, D]:
        return cast("Analysis[P, D]", resolve_name(others[label])) if label in others else first

    def dispatcher(name: str) -> object:
        def hook(*arguments: object) -> object:
            parameters = next((each.parameters for each in arguments if isinstance(each, Case)), arguments[0])
            assert first.regime is not None
            function = getattr(analysis(int(np.ravel(first.regime(cast("P", parameters)))[0])), name)
            return function(*arguments) if function else arguments[-1] if name == "complete" else _HOOKS[name]

        return hook

    return structs.replace(first, **{name: dispatcher(name) for name in _HOOKS})
