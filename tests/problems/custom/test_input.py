"""The forms that a custom file may take, and the message for each way in which it can be wrong."""

import re

import numpy as np
import pytest

import stabcalc
from tests.examples import EXAMPLES
from tests.problems.custom.systems import analysed, roots, stated

SPRING = "coordinates: [x], lagrangian: x'^2/2 - x^2, "
CONE = "coordinates: [a, p], kinetic: (a'^2 + sin(a)^2*p'^2)/2, cyclic: {p: 2}, "
MATHIEU = "equations: {x'': -(1 + cos(2*t))*x}, "
DOUBLING = {"d0": "x"} | {f"d{i}": f"d{i - 1}*d{i - 1}" for i in range(1, 99)}


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (stated("coordinates: [x], lagrangian: x'^2 - k*x^2"), ["lagrangian", "unknown name 'k' at character 8"]),
        (stated(SPRING + "define: {a: b, b: x}"), ["define.a", "before it is defined"]),
        (stated(SPRING + "define: {a: a + 1}"), ["define.a", "before it is defined"]),
        (stated(SPRING + "define: {x: 1}"), ["define.x", "is a coordinate"]),
        (stated(SPRING + "constants: {k: 1, w: 2*k}"), ["constants.w", "under `define`"]),
        (stated(SPRING + "constants: {t: 1}"), ["constants.t", "is the time"]),
        (stated(SPRING + "constants: {x_dot: 1}"), ["constants.x_dot", "rate"]),
        (stated(SPRING + "constants: {k: 1}, dissipation: k'"), ["dissipation", "a constant has no rate"]),
        (stated(SPRING + "define: {v: x'}, dissipation: v'^2"), ["dissipation", "acceleration"]),
        (stated(SPRING + "dissipation: abs(x')"), ["dissipation", "no derivative"]),
        (stated(SPRING + "forces: {y: 1}"), ["forces.y", "not one of the coordinates"]),
        (stated(SPRING + "near: {X: 1}"), ["near.X", "not one of the variables"]),
        (stated(SPRING + "near: {x: x}"), ["near.x", "only on the constants"]),
        (stated(SPRING + "near: {x: sqrt(k)}, constants: {k: -1}"), ["near.x", "not a finite number"]),
        (stated(SPRING + "search: {x: [1, -1]}"), ["search.x", "low end first"]),
        (stated(SPRING + "kinetic: x'^2"), ["kinetic", "cannot be given with lagrangian"]),
        (stated("coordinates: [x, x], lagrangian: x'^2"), ["coordinates", "second time"]),
        (stated("coordinates: [t], lagrangian: 1"), ["coordinates", "is the time"]),
        (stated("coordinates: [frequencies], lagrangian: frequencies'^2"), ["coordinates", "name of a quantity"]),
        (stated("coordinates: [r], lagrangian: r'^2 + 1/r"), ["near", "no value"]),
        (stated("coordinates: [x, y], lagrangian: x'^2 - x^2 - y^2"), ["lagrangian", "mass matrix is singular"]),
        (stated("coordinates: [x, y], kinetic: (x' + y')^2, potential: x^2 + y^2"), ["kinetic", "mass matrix is sing"]),
        (stated("coordinates: [x], lagrangian: -x'^2 - x^2*cos(t), period: 2*pi"), ["lagrangian", "mass matrix"]),
        (stated(CONE + "potential: cos(p) - cos(a)"), ["cyclic.p", "`potential` depends on p"]),
        (stated(CONE + "dissipation: p'^2"), ["cyclic.p", "`dissipation` depends on p'"]),
        (stated(CONE + "forces: {p: 1}"), ["cyclic.p", "has a force"]),
        (stated(CONE + "near: {p: 1}"), ["near", "p is cyclic"]),
        (stated("equations: {x: -x}"), ["equations.x", "first or second derivative"]),
        (stated("equations: {x': -x, x_dot: 1}"), ["equations.x_dot", "second time"]),
        (stated("equations: {x': y', y': x' - y}"), ["equations.x'", "implicit"]),
        (stated("equations: {x': 1 + x^2}"), ["near", "no equilibrium was found"]),
        (stated("equations: {x'': -x - 1e-9*x'}, integrals: [x^2 + x'^2]"), ["integrals.0", "not conserved"]),
        (stated("equations: {x': -x}, integrals: [x*exp(t)]"), ["integrals.0", "depends on the time"]),
        (stated(MATHIEU + "near: {}"), ["period", "is missing"]),
        (stated(MATHIEU + "period: 3"), ["period", "is not a period"]),
        (stated("equations: {x'': -(1 + 1e-6*cos(2*t))*x}, period: 3"), ["period", "is not a period"]),
        (stated(MATHIEU + "period: -pi"), ["period", "above 0"]),
        (stated(MATHIEU + "period: 3 kg"), ["period", "wrong unit"]),
        (stated("mass: [[1, 1], [1, 1]], stiffness: [[1, 0], [0, 1]]"), ["mass", "singular"]),
        (stated("mass: [[1, 0], [0, 1]], stiffness: 1"), ["stiffness", "is 1 x 1"]),
        (stated("state: [[1, 0], [0]]"), ["state", "must be square"]),
        (stated("state: [[1, 0], [0, k]]"), ["state.1.1", "unknown name 'k'"]),
        (stated("state: {k: 1}"), ["state.k", "unknown name 'k'"]),
        (stated("state: 1/k, constants: {k: 0}"), ["state", "not a finite number"]),
        (stated("mass: [[2 m, 0], [0, m]], stiffness: 1, constants: {m: 3}"), ["mass.0.0", "ambiguous"]),
        (stated("state: cos(t)"), ["period", "is missing"]),
        (stated(SPRING, define=DOUBLING), ["define.d2", "limit of 1,000,000"]),
        (stated(coordinates=[f"q{i}" for i in range(25)], lagrangian="1"), ["coordinates", "limit of 24"]),
        (stated(equations={f"x{i}'": "1" for i in range(61)}), ["equations", "limit of 60"]),
        (stated(mass=[[0]] * 201, stiffness="1"), ["mass", "limit of 200"]),
    ],
)
def test_bad_input_gets_one_message_with_its_key_and_cause(cli, mapping, words):
    assert cli("custom", "-", stdin=mapping).refuses(*words)


def test_a_formula_that_yaml_has_split_at_a_comma_gets_a_hint(cli):
    text = "coordinates: [x]\nlagrangian: x'^2 - r\ndefine: {r: hypot(x, 1)}\n"
    assert cli("custom", "-", stdin=text).refuses(":3: define", "quotes")


@pytest.mark.parametrize(
    "rows",
    [
        "[[-1, 2], [0, -3]]",
        "[-1 2; 0 -3]",
        "[-1, 2; 0, -3]",
        "A = [-1 2; 0 -3];",
        "\n  - [-1, 2]\n  - [0, -3]",
        "\n  - -1 2\n  - 0 -3",
        "|\n  -1\t2\n  0\t-3",
        "|\n  -1,2\n  0,-3",
        "\n  -1  2\n   0 -3",
        "|\n  array([[-1.,  2.],\n         [ 0., -3.]])",
        "|\n  [[-1.  2.]\n   [ 0. -3.]]",
        "[[-k, 2*k], [0, -3 1/s]]",
        "{k: [[-1, 2], [0, 0]], 0.5 - k^2: [[0, 0], [0, 6]]}",
    ],
)
def test_a_matrix_may_be_written_or_pasted(cli, rows):
    answer = cli(
        "explain", "-", "--json", stdin=f"problem: custom\nmodel: matrices\nconstants: {{k: 1}}\nstate: {rows}"
    )
    assert answer.json["matrices"][0]["values"] == [[-1, 2], [0, -3]]


def test_names_keep_their_case_and_a_rate_has_several_spellings():
    result = analysed(equations={"r_dot": "1 - r", "R_ddot": "2*r - R - R′", "y'": "(r*R)' - y"})
    assert [result.quantities[name] for name in ("r", "R", "y")] == pytest.approx([1, 2, 0])
    assert result.quantities["equilibrium"] == pytest.approx([1, 2, 0])


@pytest.mark.parametrize("rate", ["2", "2 rad/s", "2*w", "sqrt(4)", "n", "2/s", "19.0985931710 rpm"])
def test_a_steady_rate_is_a_number_with_a_unit_or_a_formula(rate):
    keys = {"cyclic": {"p": rate}, "constants": {"w": "2*sin(pi/6)"}, "define": {"n": "w + 1"}}
    result = analysed(CONE + "potential: -2*w*cos(a), near: {a: 50 deg}", **keys)
    assert (result.quantities["a"], result.units["a"]) == (pytest.approx(np.pi / 3), "rad")


@pytest.mark.parametrize(
    ("example", "key", "values"),
    [
        ("bicycle", "mass.0.0", [70, 90]),
        ("bicycle", "stiffness.v^2.1.1", [2.5, 3]),
        ("levitron", "cyclic.psi", [90, 200]),
        ("kapitza", "constants.w", [90, 150]),
        ("mathieu", "period", [np.pi, 2 * np.pi]),
    ],
)
@pytest.mark.filterwarnings("ignore:The constants in SI")
def test_any_number_can_be_set_and_varied(example, key, values):
    swept = stabcalc.sweep(EXAMPLES[example], {key: values}, jobs=1)
    single = [stabcalc.analyse(EXAMPLES[example], overrides={key: value}).margin for value in values]
    assert swept.margin == pytest.approx(single)
    assert single[0] != pytest.approx(single[1])


def test_a_formula_can_be_set(cli):
    answer = cli(
        "custom", EXAMPLES["mathieu"], "--json", "--set", "equations.x''=-4*x - x' + 0*t", "--set", "period=null"
    )
    assert answer.json["growth_rate"] == pytest.approx(-0.5)


def test_designs_that_differ_only_in_a_definition_get_their_own_answers(cli):
    files = "".join(
        f"---\nproblem: custom\ncoordinates: [x]\nlagrangian: x'^2 - V\ndefine: {{V: {sign}x^2}}\n" for sign in "+-"
    )
    assert [line["verdict"] for line in cli("check", "-", "--json", stdin=files).lines] == ["stable", "unstable"]


def test_no_unit_of_time_is_named_unless_the_file_gives_units(cli):
    plain = stated("equations: {x'': k*x' - x}, constants: {k: 0.1}, near: {x: 1 deg}")
    assert not re.search(r"\d s\b|/s\b", cli("custom", "-", "--all", stdin=plain).out)
    timed = plain | {"constants": {"k": "0.1 1/s"}}
    assert "doubles in 13.9 s" in stabcalc.analyse(timed).summary
    assert (stabcalc.analyse(plain).time_unit, stabcalc.analyse(timed).time_unit) == (None, 1)
    assert roots(stabcalc.analyse(plain)) == pytest.approx(roots(stabcalc.analyse(timed)))


PIECES = [
    *"xykdt+-*/^(),'.0129 ",
    "x'",
    "y_dot",
    "**",
    "pi",
    "1e400",
    "1e-400",
    "sin(",
    "abs(",
    "sqrt(",
    "log(",
    "max(",
]
PIECES += ["sign(", "atan2(", "__import__(", "[", '"', ";", "²", "′", "\\", "é", "lambda", "0/0", "x^x", "9^9^9"]
SLOTS = {
    "coordinates: [x, y], kinetic: x'^2 + y'^2, potential: x^2 + k*y^2": ["potential", "dissipation", "period"],
    "equations: {x'': -d, y': -k*y}": ["equations.y'", "near.x", "define.d"],
    "mass: 1, stiffness: k": ["mass", "stiffness"],
}


def random_formula(generator, depth=3):
    """A formula that is well formed, so that the fuzz also reaches what comes after the parser."""
    if not depth or generator.random() < 0.2:
        return generator.choice(["x", "y", "x'", "k", "t", "0", "1", "2", "0.5"])
    forms = [
        "{}+{}",
        "{}-{}",
        "{}*{}",
        "({})/({})",
        "({})^({})",
        "sin({})",
        "abs({})",
        "sqrt({})",
        "max({},{})",
        "({})'",
    ]
    return generator.choice(forms).format(random_formula(generator, depth - 1), random_formula(generator, depth - 1))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 9))])
def test_any_text_in_a_formula_gets_an_answer_or_a_message(cli, seed):
    generator, codes = np.random.default_rng(seed), []
    for count in range(150):
        base = generator.choice(list(SLOTS))
        text = random_formula(generator) if count % 2 else "".join(generator.choice(PIECES, generator.integers(1, 9)))
        mapping = stated(base, constants={"k": 2}, define={"d": "k" if "mass" in base else "x"})
        option = f"--set={generator.choice(SLOTS[base])}={text}"
        outcome = cli("explain" if count % 10 == 1 else "custom", "-", option, stdin=mapping)
        assert outcome.code == 0 or outcome.refuses(), (base, option)
        codes.append(outcome.code)
    assert set(codes) == {0, 2}


def test_limits_tell_names_apart_by_their_case(cli):
    mapping = stated("equations: {r': 1 - r, R': 2*r - R}, limits: {r: {max: 1.5}}")
    answer = cli("custom", "-", "--json", "--set", "limits.R.min=1.5", stdin=mapping).json
    assert {each["name"]: (each["value"], each["holds"]) for each in answer["limits"]} == {
        "r": (1, True),
        "R": (2, True),
    }
