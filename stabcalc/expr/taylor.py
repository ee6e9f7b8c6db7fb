"""Exact derivatives of any order, by running a graph in the arithmetic of truncated Taylor series.

The series are in several variables, and hold a whole batch (Griewank and Walther, Evaluating Derivatives, 2008,
ch. 13). A function f acts by f(a + h) = Σ f⁽ᵏ⁾(a) hᵏ/k!, where the graph itself supplies each f⁽ᵏ⁾.

The rounding error of a result can be measured by Monte Carlo arithmetic (Parker, Pierce and Eggert, Computing in
Science and Engineering 2, 2000): some rows of the batch repeat a design, with a small random error in every operation.
"""

import math
import operator
import random
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement, product

import numpy as np

from stabcalc.expr.derivatives import derivative
from stabcalc.expr.graph import ARITHMETIC, FUNCTIONS, Node, apply, other_symbols, symbol
from stabcalc.expr.program import ON_ARRAYS, Program
from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import CONVERGED

Powers = tuple[int, ...]  # of each variable in a monomial


class Monomials:
    """The monomials of `count` variables up to degree `order`, by rising degree, with their table of products."""

    def __init__(self, count: int, order: int) -> None:
        self.count, self.order = count, order
        factors = [each for k in range(order + 1) for each in combinations_with_replacement(range(count), k)]
        self.powers: list[Powers] = [tuple(each.count(i) for i in range(count)) for each in factors]
        self.place = {powers: i for i, powers in enumerate(self.powers)}
        self.degrees = np.array([len(each) for each in factors])
        position = {each: i for i, each in enumerate(factors)}
        products = sorted(
            (position[tuple(sorted(a + b))], i, j)
            for i, a in enumerate(factors)
            for j, b in enumerate(factors[: math.comb(count + order - len(a), count)])
        )
        results, self.left, self.right = np.array(products).T
        self.starts = np.searchsorted(results, np.arange(len(factors)))


monomials = cache(Monomials)


class Taylor:
    """A truncated power series. `coefficients` has a row for each monomial, and then the batch axes."""

    __array_ufunc__ = None  # an array times a series is the series' own operation

    def __init__(self, basis: Monomials, coefficients: Array) -> None:
        self.basis, self.coefficients = basis, coefficients

    @property
    def value(self) -> Array:
        return np.asarray(self.coefficients[0])

    def __getitem__(self, powers: Powers) -> Array:
        """The coefficient of a monomial, which is that partial derivative over the factorials of the powers."""
        return np.asarray(self.coefficients[self.basis.place[powers]])

    def derivatives(self, order: int) -> Array:
        """Return the symmetric tensor of the derivatives of this order, with the batch axes first."""
        span = range(self.basis.count)
        powers = [tuple(map(index.count, span)) for index in product(span, repeat=order)]
        factorials = [math.prod(map(math.factorial, each)) for each in powers]
        entries = np.moveaxis(self.coefficients, 0, -1)[..., [self.basis.place[each] for each in powers]] * factorials
        return np.asarray(entries.reshape(*entries.shape[:-1], *[len(span)] * order))

    def __add__(self, other: "Term") -> "Taylor":
        if isinstance(other, Taylor):
            return Taylor(self.basis, self.coefficients + other.coefficients)
        coefficients = self.coefficients.astype(np.result_type(self.coefficients, other))
        coefficients[0] += other
        return Taylor(self.basis, coefficients)

    def __mul__(self, other: "Term") -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.basis, self.coefficients * other)
        products = self.coefficients[self.basis.left] * other.coefficients[self.basis.right]
        return Taylor(self.basis, np.add.reduceat(products, self.basis.starts))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Taylor":
        return self * -1.0

    def __sub__(self, other: "Term") -> "Taylor":
        return self + -other

    def __rsub__(self, other: Numbers) -> "Taylor":
        return -self + other

    def __truediv__(self, other: "Term") -> "Taylor":
        return self * (other**-1.0 if isinstance(other, Taylor) else 1 / other)

    def __rtruediv__(self, other: Numbers) -> "Taylor":
        return self**-1.0 * other

    def __pow__(self, exponent: Numbers) -> "Taylor":
        whole = exponent == np.round(exponent)
        binomial, series = np.where(whole | (self.value != 0), 1.0, np.nan), []  # a root of zero is not smooth
        for k in range(self.basis.order + 1):
            series.append(np.where(binomial == 0, 0.0, binomial * self.value ** (exponent - k)))
            binomial = binomial * (exponent - k) / (k + 1)
        return self.composed(series)

    def composed(self, series: Sequence[Array]) -> "Taylor":
        """Return Σ series[k] hᵏ by Horner's rule, where h is this series less its constant term."""
        change = self - self.value
        result = change * series[-1] + series[-2]
        for coefficient in series[-3::-1]:
            result = result * change + coefficient
        return result


Term = Taylor | Array | float


def _value(term: Term) -> Array:
    return term.value if isinstance(term, Taylor) else np.asarray(term)


@cache
def _series_of(name: str, order: int) -> Program:
    x = symbol("x")
    series = [apply(name, x)]
    for k in range(1, order + 1):
        series.append(derivative(series[-1], x) / k)
    return Program([x], series)


def _function(name: str, a: Term) -> Term:
    if not isinstance(a, Taylor):
        return ON_ARRAYS[name](a)
    return a.composed(_series_of(name, a.basis.order).run([a.value], ON_ARRAYS, np.asarray))


def _power(a: Term, b: Term) -> Term:
    if isinstance(b, Taylor):
        return _function("exp", b * _function("log", a))
    return a ** np.where(np.abs(b - np.round(b)) <= CONVERGED, np.round(b), b)


def _atan2(y: Term, x: Term) -> Term:
    x0, y0 = _value(x), _value(y)
    return _function("atan", (y * x0 - x * y0) / (x * x0 + y * y0)) + np.atan2(y0, x0)


def _where(test: Term, a: Term, b: Term) -> Term:
    series = next((each for each in (a, b) if isinstance(each, Taylor)), None)
    if series is None:
        return ON_ARRAYS["where"](_value(test), a, b)
    zero = Taylor(series.basis, np.zeros_like(series.coefficients))
    chosen = ON_ARRAYS["where"](_value(test), (zero + a).coefficients, (zero + b).coefficients)
    return Taylor(series.basis, np.where(isinstance(test, Taylor) & (_value(test) == 0), np.nan, chosen))


_ON_SERIES: dict[str, Callable[..., Term]] = {name: partial(_function, name) for name in FUNCTIONS}
_ON_SERIES |= {sign: getattr(operator, name) for sign, name in ARITHMETIC.items()}
_ON_SERIES |= {"^": _power, "atan2": _atan2, "where": _where, "hypot": lambda a, b: _function("sqrt", a * a + b * b)}


def linear(point: Array, directions: Array, order: int) -> list[Taylor]:
    """Return the entries of point + directions · h, as series in h.

    The shapes are (..., n) and (..., n, m), and either may be complex.
    """
    basis, count = monomials(directions.shape[-1], order), directions.shape[-1]
    batch = np.broadcast_shapes(point.shape[:-1], directions.shape[:-2])
    coefficients = np.zeros((*batch, point.shape[-1], len(basis.powers)), dtype=np.result_type(point, directions, 1.0))
    coefficients[..., 0], coefficients[..., 1 : count + 1] = point, directions
    return [Taylor(basis, np.ascontiguousarray(each)) for each in np.moveaxis(coefficients, (-2, -1), (0, 1))]


def perturbed(term: Term, jitter: Array, generator: random.Random) -> Term:
    """Give every number a random relative error of up to `jitter`, which has the shape of the batch."""
    shape = term.coefficients.shape if isinstance(term, Taylor) else jitter.shape
    uniform = np.frombuffer(generator.randbytes(math.prod(shape)), dtype=np.int8).reshape(shape) / 128
    return term * (1 + jitter * uniform)


@np.errstate(all="ignore")
def expand(
    expressions: Sequence[Node],
    variables: Mapping[Node, Taylor],
    parameters: Mapping[str, Numbers],
    jitter: Array | None = None,
) -> list[Taylor]:
    """Return the series of each expression, when each variable is the given series, such as one from `linear`.

    All must have the whole batch's shape. A coefficient is not finite where the graph is not smooth at the point.
    With `jitter`, every input and the result of every operation is `perturbed`.
    """
    others, some = other_symbols(expressions, variables), next(iter(variables.values()))
    inputs: list[Term] = [*variables.values(), *(np.asarray(parameters[each.name]) for each in others)]
    operations = _ON_SERIES
    if jitter is not None:
        perturb = partial(perturbed, jitter=jitter, generator=random.Random(0))
        inputs = list(map(perturb, inputs))
        operations = {name: partial(lambda f, *terms: perturb(f(*terms)), f) for name, f in _ON_SERIES.items()}
    results = Program((*variables, *others), expressions).run(inputs, operations, np.asarray)
    return [Taylor(some.basis, np.zeros_like(some.coefficients)) + result for result in results]
