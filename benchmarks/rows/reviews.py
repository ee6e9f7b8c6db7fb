"""Rows of the speed table: tuning a design, gating its phases, and writing its review."""

from benchmarks.rows.row import Row, call

_TUNING = (
    "--vary",
    "parts.ball.stiffness=0.5:12",
    "--vary",
    "parts.ball.damping=0.05:4",
    "--minimise",
    "settling_time",
)
_THREE = "hub.inertia.izz: +-5%, parts.ball.stiffness: +-10%, parts.ball.damping: +-50%"
_SIX = f"{_THREE}, hub.inertia.ixx: +-5%, parts.ball.mass: +-2%, rate: +-5%"
_PHASES = "phases={fast: {rate: 40 rpm}, usual: {}, slow: {rate: 10 rpm}}"


def rows(folder):
    damper, spinner = call(None, "nutation-damper"), call(None, "design-review")
    tuning = call("optimise", "nutation-damper", *_TUNING)
    yield Row("`optimise`, two keys of `nutation-damper`", tuning, "its query", damper, 8)
    yield Row("The same with three tolerances", [*tuning, "--set", f"tolerances={{{_THREE}}}"], "its query", damper, 60)
    six = ("--set", f"tolerances={{{_SIX}}}")
    gating = call("check", "nutation-damper", *six, "--set", _PHASES, "--set", "limits.settling_time.max=1 h")
    yield Row("`check`, three phases of `nutation-damper` with six tolerances", gating, "its query", damper, 15)
    yield Row(
        "The same for `design-review`, with its tanks", call("check", "design-review", *six), "its query", spinner, 15
    )
    page = call("report", "design-review", "--output", f"{folder}/review.html")
    yield Row("`report` of `design-review`, as HTML", page, "its query", spinner, repeats=2)
