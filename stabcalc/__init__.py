"""Stability verdicts and margins for satellites, tops, orbits and your own equations."""

from importlib import import_module
from typing import TYPE_CHECKING

from stabcalc.errors import InputError, SolverError
from stabcalc.result import Criterion, Verdict

__version__ = "0.3.0"
__all__ = [
    "Criterion",
    "InputError",
    "Result",
    "SolverError",
    "Verdict",
    "analyse",
    "analyze",
    "branches",
    "critical",
    "explain",
    "linearise",
    "linearize",
    "optimise",
    "optimize",
    "prove",
    "report",
    "simulate",
    "sweep",
    "tolerance",
]

if TYPE_CHECKING:
    from stabcalc.api.equilibria import branches, linearise, linearize
    from stabcalc.api.maps import sweep
    from stabcalc.api.proofs import prove
    from stabcalc.api.queries import analyse, analyze, explain
    from stabcalc.api.results import Result
    from stabcalc.api.reviews import optimise, optimize, report
    from stabcalc.api.runs import simulate
    from stabcalc.api.searches import critical, tolerance
else:
    # Each function is imported when it is first named, so that `stabcalc --help` loads no numerics.
    _HOMES = {
        "Result": "results",
        "analyse": "queries",
        "analyze": "queries",
        "explain": "queries",
        "critical": "searches",
        "tolerance": "searches",
        "branches": "equilibria",
        "linearise": "equilibria",
        "linearize": "equilibria",
        "optimise": "reviews",
        "optimize": "reviews",
        "prove": "proofs",
        "report": "reviews",
        "sweep": "maps",
        "simulate": "runs",
    }

    # Python makes a subpackage an attribute of its parent when it is first imported, which would hide the function
    # `report`. So the empty subpackage is imported now, and that attribute is removed.
    import_module("stabcalc.report")
    del globals()["report"]

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'stabcalc' has no attribute {name!r}")
        return getattr(import_module(f"stabcalc.api.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
