"""The validation campaign: each answer against its spectrum, its motion, its remedies and a dense sweep.

python -m benchmarks.campaign [--count N] [--first SEED | --fresh] [--only plain|awkward] [--jobs N] [LABEL...]
"""

import argparse
import math
import secrets
import sys
import time
import traceback
from dataclasses import dataclass, field
from itertools import islice

from benchmarks import checks, designs
from stabcalc.engine import evaluate, surveys
from stabcalc.errors import NotSolved
from stabcalc.result import Verdict
from stabcalc.studies import cores, runs, workers
from stabcalc.studies.simulate import simulate

RATE_TOLERANCE = 0.05
DRIFT_TOLERANCE = 1e-8
SPECTRUM_TOLERANCE = 2e-3  # differences split a repeated root by the square root of their error
BUDGET = runs.BUDGET / 5  # of each simulation. A design that needs more is told as a slower one is
SEARCHED = 4  # one design in so many also has `critical` checked
AWKWARD_SHARE = 1 / 3  # of a model's designs
COSTLY_SHARE = 1 / 2  # of the count, for a model that needs a solver for each design


@dataclass
class Trial:
    near: bool = False
    solved: bool = False
    testable: bool = False  # whether any run could bear the verdict out
    agrees: bool | None = None
    method: str = "watched"
    remedied: bool | None = None  # of an unstable design
    searched: bool = False
    rate_error: float = 0.0
    drift: float = 0.0
    seconds: float = 0.0
    faults: list = field(default_factory=list)


def _simulate(solved, found):
    run, path = simulate(solved, budget=BUDGET)
    decided = run.verdict.strength or run.verdict is Verdict.UNSTABLE
    found.testable, found.agrees, found.method = bool(decided and not path.motion.omitted), run.agrees, run.method
    found.drift = run.invariant_drift or 0.0
    if run.agrees and run.predicted_growth_rate:
        found.rate_error = abs(run.growth_rate / run.predicted_growth_rate - 1)
    if run.agrees is False:
        yield f"the simulation disagrees with {run.verdict}: {run.summary}"
    if found.rate_error > RATE_TOLERANCE:
        yield f"the growth rate is {run.growth_rate:.4g}, not {run.predicted_growth_rate:.4g}"
    if found.drift > DRIFT_TOLERANCE:
        yield f"an invariant drifts by {found.drift:.1e}"


def _faults(label, seed, awkward, found):
    drawn = designs.draw(label, seed, awkward)
    design, found.near = (designs.load(drawn.mapping), False) if awkward else designs.sample(label, seed)
    solved = evaluate.solve(design)
    found.solved, result = True, solved.result
    found.remedied = bool(result.remedies) if result.verdict is Verdict.UNSTABLE else None
    yield from checks.contradictions(result)
    yield from checks.overruling(solved)
    yield from checks.false_remedies(result, drawn.mapping, design.placed)
    if (error := checks.spectrum_error(solved) or 0) > SPECTRUM_TOLERANCE:
        yield f"the spectrum is {error:.1e} from the nonlinear equations'"
    yield from _simulate(solved, found)
    found.searched = designs.Dice([seed, SEARCHED]).between(0, SEARCHED) < 1 and drawn.low != drawn.high
    if found.searched:
        yield from checks.missed_boundaries(drawn)


def trial(label, seed, awkward=False):
    found, began = Trial(), time.process_time()
    try:
        for fault in _faults(label, seed, awkward, found):
            found.faults.append(fault)
    except NotSolved:
        pass
    except Exception as error:  # one design must not end the campaign
        place = traceback.extract_tb(error.__traceback__)[-1]
        found.faults.append(f"{type(error).__name__} in {place.name}: {error}")
    found.seconds = time.process_time() - began
    return found


def _trial_of(task):
    return trial(*task)


def _tasks(label, first, count, only):
    """Every awkward kind is drawn at least once."""
    drawn = designs.draw(label, first)
    if surveys.check_fixed_keys(designs.load(drawn.mapping, drawn.key)):
        count = math.ceil(count * COSTLY_SHARE)
    kinds, share = len(designs.AWKWARD.get(label, ())), round(count * AWKWARD_SHARE)
    sizes = {"plain": count - share if kinds else count, "awkward": max(share, kinds) if kinds else 0}
    chosen = [kind for kind in sizes if only in (None, kind)]
    return [(label, seed, kind == "awkward") for kind in chosen for seed in range(first, first + sizes[kind])]


HEADINGS = (
    "Model | Designs | Near a boundary | Awkward | Agree | Of those, fitted | Cannot tell"
    " | No run applies | Unsolved | Unstable with a remedy | Searched | Faults | Rate error | Drift | CPU seconds"
)


def _row(label, tasks, trials):
    unstable = [each.remedied for each in trials if each.remedied is not None]
    cells = [
        label,
        len(trials),
        sum(each.near for each in trials),
        sum(awkward for _, _, awkward in tasks),
        sum(each.agrees is True for each in trials),
        sum(each.agrees is True and each.method == "fitted" for each in trials),
        sum(each.testable and each.agrees is None for each in trials),
        sum(each.solved and not each.testable for each in trials),
        sum(not each.solved for each in trials),
        f"{sum(unstable)} of {len(unstable)}",
        sum(each.searched for each in trials),
        sum(bool(each.faults) for each in trials),
        f"{max((each.rate_error for each in trials), default=0):.2%}",
        f"{max((each.drift for each in trials), default=0):.0e}",
        f"{sum(each.seconds for each in trials):.0f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def _options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("labels", nargs="*", metavar="LABEL", help=f"of {', '.join(designs.MODELS)}")
    parser.add_argument("--count", type=int, default=120, help="designs of each model; half of it for a costly one")
    seeds = parser.add_mutually_exclusive_group()
    seeds.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    seeds.add_argument("--fresh", action="store_true", help="start from a random seed, which nothing was tuned on")
    parser.add_argument("--only", choices=("plain", "awkward"), help="leave the other kind of design out")
    parser.add_argument("--jobs", type=int, default=cores.usable(), help="processes to use")
    options = parser.parse_args()
    if unknown := set(options.labels) - set(designs.MODELS):
        parser.error(f"no model is labelled {', '.join(sorted(unknown))}")
    return options


def main():
    options = _options()
    first = 10**6 + secrets.randbelow(10**9) if options.fresh else options.first
    plans = {label: _tasks(label, first, options.count, options.only) for label in options.labels or designs.MODELS}
    tasks, done = [task for plan in plans.values() for task in plan], []
    trials = workers.shared(_trial_of, iter(tasks), options.jobs, ahead=len(tasks))
    print(f"Seeds from {first}.\n\n| {HEADINGS} |\n" + "|---" * len(HEADINGS.split("|")) + "|", flush=True)
    for label, plan in plans.items():
        batch = list(islice(trials, len(plan)))
        for (_, seed, awkward), each in zip(plan, batch, strict=True):
            for fault in each.faults:
                print(f"{label}, {'awkward ' * awkward}seed {seed}: {fault}", file=sys.stderr)
        print(_row(label, plan, batch), flush=True)
        done += batch
    print(_row("All", tasks, done))
    return int(any(each.faults for each in done))


if __name__ == "__main__":
    sys.exit(main())
