"""Products of inertia are written with either sign. Where a file does not say which, the other one is tried too."""

from collections.abc import Sequence

from msgspec import structs

from stabcalc.caveats import Caveat, Code
from stabcalc.engine import surveys
from stabcalc.engine.design import Design
from stabcalc.engine.surveys import Survey
from stabcalc.errors import StabcalcError
from stabcalc.inputs.fields import beside
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.result import Result


def unstated_conventions(design: Design) -> list[str]:
    """List the `products` key of each tensor that has products of inertia and does not state their sign."""
    values = design.fields.values
    tensors = [key.removesuffix(".0.1") for key in values if key.endswith("inertia.0.1")]
    keys = {tensor: tensor.removesuffix("inertia") + "products" for tensor in tensors}
    return [
        key
        for tensor, key in keys.items()
        if key not in values and any(values[f"{tensor}.{entry}"] for entry in ("0.1", "0.2", "1.2"))
    ]


def _difference(design: Design, result: Result, other: Survey) -> str:
    """Describe how the other sign convention would change the verdict or a requirement, if it would."""
    verdict, requirement = codes.VERDICTS.get(int(other.outcome)), design.requirement()
    if verdict is None:
        return ""
    if verdict is not result.verdict:
        return f"the verdict would be {verdict}"
    if result.survives_damping and not other.damping_margin > MARGIN_TOLERANCE:
        return "it would not survive damping"
    if requirement and requirement.passes(result.standing()) and not requirement.passes(other.standing()):
        return "it would fail the file's requirement"
    return ""


def warnings(answers: Sequence[tuple[Design, Result]]) -> list[Caveat | None]:
    """For each design, a warning if the other convention would change its answer."""
    unstated = {i: keys for i, (design, _) in enumerate(answers) if (keys := unstated_conventions(design))}
    flipped = [answers[i][0].changed(dict.fromkeys(keys, "integral")) for i, keys in unstated.items()]
    others = surveys.survey_each(flipped, {name for design in flipped for name in design.limits})
    caveats: list[Caveat | None] = [None] * len(answers)
    for row, (i, keys) in enumerate(unstated.items()):
        if difference := _difference(*answers[i], take(others, row)):
            caveats[i] = Caveat(
                Code.PRODUCTS_SIGN,
                "Nothing states the sign convention of the products of inertia, so they were read as the tensor's own "
                f"entries. With `{keys[0]}: integral` {difference}. Say which is meant.",
            )
    return caveats


def with_hint(design: Design, error: StabcalcError) -> StabcalcError:
    """Add to the refusal of an impossible body that the other convention would give a possible one, if it would."""
    if not error.key.endswith("inertia") or f"{error.key}.0.1" not in design.fields.values:
        return error
    key = beside(error.key, "products")
    other = "tensor" if design.fields.values.get(key) == "integral" else "integral"
    flipped = structs.replace(design, fields=structs.replace(design.fields, values=design.fields.values | {key: other}))
    if surveys.survey_each([flipped]).outcome[0] != codes.INVALID:
        error.hint = f"With the other sign convention for its products the body is possible: `{key}: {other}`."
    return error
