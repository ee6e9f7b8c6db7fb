import numpy as np
import pytest
import sympy as sp

from stabcalc import InputError, analyse
from stabcalc.inputs import formula
from stabcalc.inputs.values import Function

X, Y = sp.symbols("x y", real=True)


def jet(text, x=0.3, y=0.7, **constants):
    parsed = formula.parse(text, ("x", "y"), constants)
    with np.errstate(all="ignore"):
        return Function(parsed, tuple(np.float64(constants[name]) for name in parsed.constants)).jet(x, y)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -(X**2)),
        ("2^-x * y", 2**-X * Y),
        ("x^y^2", X ** (Y**2)),
        ("x/y/2 - x - -y", X / Y / 2 - X + Y),
        ("x*x*x + x/x", X**3 + 1),
        ("x² − 2·y⁻¹", X**2 - 2 / Y),
        ("1D-1*x**1.5 + pi", X**1.5 / 10 + sp.pi),
        ("atan2(y, x) + hypot(x, 2*y)", sp.atan2(Y, X) + sp.sqrt(X**2 + 4 * Y**2)),
        ("abs(x - y)^3", (Y - X) ** 3),
        ("ln(x) + log10(y) + arctan(x*y)", sp.log(X) + sp.log(Y, 10) + sp.atan(X * Y)),
        ("acosh(2 + x*y)", sp.acosh(2 + X * Y)),
        ("sech(x)^2*cot(y) + pow(x, y) + log2(x)", sp.sech(X) ** 2 * sp.cot(Y) + X**Y + sp.log(X, 2)),
        ("7", sp.S(7)),
        ("y", Y),
        *(
            (f"{name}(x*y^2)", getattr(sp, name)(X * Y**2))
            for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "sinh", "cosh", "tanh", "asinh", "atanh")
        ),
    ],
)
def test_derivatives_are_those_of_the_whole_expression(text, expected):
    wanted = (expected, sp.Matrix([expected]).jacobian([X, Y]), sp.hessian(expected, [X, Y]))
    for ours, theirs in zip(jet(text), wanted, strict=True):
        assert np.ravel(ours) == pytest.approx(np.array(theirs.subs({X: 0.3, Y: 0.7}), dtype=float).ravel(), rel=1e-12)


@pytest.mark.parametrize("name", ["gamma", "beta", "E", "I", "N", "S", "lambda", "pi", "sin", "numpy", "t0", "a0", "μ"])
def test_a_constant_may_have_any_name(name):
    assert jet(f"{name}*sin(x)", **{name: 3})[0] == pytest.approx(3 * np.sin(0.3))


@pytest.mark.parametrize(("power", "curvature"), [(0, 0), (1, 0), (2, 2), (3, 0)])
def test_a_power_from_the_constants_is_smooth_at_zero(power, curvature):
    _, gradient, hessian = jet("x^n", x=0.0, n=power)
    assert (gradient[0], hessian[0, 0]) == (power == 1, curvature)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').system('true')", "unknown function '__import__' at character 1"),
        ("x.real", "unexpected '.' at character 2"),
        ("2 x", "unexpected 'x' at character 3"),
        ("x + z", "unknown name 'z' at character 5"),
        ("x[0]", r"unexpected '\[' at character 2"),
        ("sin(x, y)", "unexpected ',' at character 6"),
        ("(x", "ends too soon"),
        ("x + 9^9^9", "no finite real number .* at character 6"),
        ("sqrt(-1)*x", "no finite real number"),
        ("1e999*x", "too large"),
        ("(" * 100 + "x" + ")" * 100, "nested deeper"),
        ("-" * 100 + "x", "nested deeper"),
        ("+".join(f"x*{i}" for i in range(2, 2700)), "5,000 operations"),
        ("x+" * 10_000 + "x", "20,000 characters"),
    ],
)
def test_anything_else_is_refused_by_name_and_position(text, cause):
    with pytest.raises(InputError, match=cause):
        formula.parse(text, ("x", "y"), ())


def test_a_tower_that_would_explode_symbolically_only_overflows():
    assert not np.isfinite(jet("^".join(["(x/x + x/x)"] * 7))[0])
    assert not np.isfinite(jet("^".join(["(x/x + x/x)"] * 7), x=0.0)[0])
    assert not np.isfinite(jet("x*sin(exp(exp(1/x)))/x", x=0.0)[0])


@pytest.mark.parametrize(
    ("text", "x", "series"),  # the value, the first derivative in x, and the second in x and y, from Taylor's series
    [
        ("abs(x)^3 + y^2", 0, (0, 0, 0, 2)),
        ("abs(x - 2)^2.1 + abs(y)^2", 2, (0, 0, 0, 2)),
        ("x^2*abs(x)", 0, (0, 0, 0, 0)),
        ("hypot(x, y)^2", 0, (0, 0, 2, 2)),
        ("-1/sqrt(sqrt(x^2 + y^2)^2 + 4)", 0, (-1 / 2, 0, 1 / 8, 1 / 8)),
        ("cos(hypot(x, 2*y))", 0, (1, 0, -1, -4)),
        ("(x^2 + y^2)^1.5", 0, (0, 0, 0, 0)),
        ("sin(hypot(x, y))/hypot(x, y)", 0, (1, 0, -1 / 3, -1 / 3)),
        ("(1 - cos(x))/x^2", 0, (1 / 2, 0, -1 / 12, 0)),
        ("x/(exp(x) - 1)", 0, (1, -1 / 2, 1 / 6, 0)),
        ("x^4*log(abs(x))", 0, (0, 0, 0, 0)),
        ("acos(x)^2", 1, (0, -2, 2 / 3, 0)),
        ("cos(2*acos(x))", 1, (1, 4, 4, 0)),
        ("(1 + abs(x))^2 - 2*abs(x)", 0, (1, 0, 2, 0)),
    ],
)
def test_a_smooth_formula_takes_its_limit_at_zero_over_zero(text, x, series):
    value, gradient, hessian = jet(text, x, 0.0)
    assert (value, gradient[0], hessian[0, 0], hessian[1, 1]) == pytest.approx(series, rel=1e-13, abs=0)
    assert gradient[1] == hessian[0, 1] == 0
    assert Function(formula.parse(text, ("x", "y"), ()), ()).bound(1)(x, 0.0) == pytest.approx([*series[:2], 0])


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("abs(x)/x", 0),
        ("x*y/(x^2 + y^2)", 0),
        ("sin(1/x)", 0),
        ("sqrt(-1 - x^2)*x/x", 0),
        ("abs(x)", 1),
        ("1e-40*abs(x) + x^2", 1),
        ("hypot(x, y)", 1),
        ("-1/sqrt(1 + (1 + abs(x))^2)", 1),
        ("x*abs(x)", 2),
        ("abs(x)^1.5", 2),
        ("abs(x)^1.99", 2),
        ("x^2*log(abs(x))", 2),
        ("x*hypot(x, y)", 2),
        ("x^4/(x^2 + y^2)", 2),
    ],
)
def test_a_jump_a_kink_or_a_cusp_gets_no_limit(text, order):
    assert [bool(np.isfinite(part).all()) for part in jet(text, 0.0, 0.0)] == [i < order for i in range(3)]


def test_each_design_of_a_batch_gets_its_own_limit():
    function = Function(formula.parse("k*abs(x)^n", ("x",), "kn"), (np.array([3.0, 5, 5, 5]), np.array([2.0, 2, 3, 1])))
    curvature = function.jet(np.tile([0.0, 1.0], (4, 1)))[2][..., 0, 0]
    np.testing.assert_equal(curvature, [[6, 6], [10, 10], [0, 30], [np.nan, 0]])


@pytest.mark.parametrize(
    ("design", "written", "plain"),
    [
        ({"problem": "two-centre-orbit", "model": "potential", "radius": 1}, "log(r) + abs(z)^3 + z^2", "log(r) + z^2"),
        ({"problem": "libration-drag", "model": "potential", "rate": 0.3}, "hypot(x, y)^2 + z^2", "x^2 + y^2 + z^2"),
        (
            {
                "problem": "lagrange-top",
                "field": "formula",
                "inertia": [2, 2, 1],
                "spin": 4,
                "constants": {"W": 3, "k": 2},
            },
            "W*u + k*acos(u)^2/2",
            "(W - k)*u",
        ),
    ],
)
def test_a_formula_that_is_smooth_enough_answers_as_its_leading_terms_do(design, written, plain):
    ours, theirs = (analyse(design | {"potential": text}) for text in (written, plain))
    assert ours.verdict == theirs.verdict == "stable"
    assert ours.growth_rate == 0 and np.array(ours.eigenvalues) == pytest.approx(np.array(theirs.eigenvalues))
