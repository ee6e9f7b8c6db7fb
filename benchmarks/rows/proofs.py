"""Rows of the speed table: `prove`."""

from benchmarks.rows.row import FLOOR, Row, call, sweep

_DETERMINANT = ("--quantity", "arnold_determinant")


def rows(folder):
    for example in "earth-moon-l4", "oblate-l4":
        yield Row(f"`prove`, `{example}`", call("prove", example), "the imports", FLOOR, 2, repeats=15)
    for example, first, second in (
        ("earth-moon-l4", "mass_ratio=0.001:0.03", "radiation.beta=0:0.3"),
        ("oblate-l4", "constants.mu=0.001:0.03", "constants.beta=0:0.3"),
    ):
        command = sweep(example, first, second, (100, 100), *_DETERMINANT)
        yield Row(f"100 x 100 map of Arnold's determinant, `{example}`", command, "its query", call(None, example), 10)
    search = call("critical", "earth-moon-l4", "--vary", "mass_ratio=0.001:0.05", "--prove")
    yield Row("`critical --prove`, `earth-moon-l4`", search, "its query", call(None, "earth-moon-l4"))
