"""A pasted table of modes is understood in full, or refused."""

import math
import random

import pytest

from stabcalc import InputError
from stabcalc.inputs.pasted import modal_table

SPACED = "mode  frequency (Hz)  damping (%)  T3  R1\n1  0.5  0.5  4  10\n2  2.25  1  -0.75  1.5e-1"


@pytest.mark.parametrize(
    "text",
    [
        SPACED,
        "No.,Freq [Hz],Damping ratio,Tz,Rx\n1,0.5,0.005,4,10\n2,2.25,0.01,-0.75,0.15\n",
        "f (Hz)\tzeta\tZ\tROTX\n0.5\t0.005\t4\t10\n2.25\t0.01\t−0.75\t0.15",
        "| mode | f (Hz) | R1 | T3 | zeta (%) |\n|--|--|--|--|--|\n| 1 | 0.5 | 10 | 4 | 0.5 |\n|2|2.25|.15|-.75|1|",
        "f (Hz); zeta; T3 (kg^0.5); R1 (kg^0.5 mm)\n0.5; 5.0D-03; 4; 1.0E+04\n2.25; 0.01; -0.75; 150",
    ],
)
def test_each_layout_gives_the_same_modes(text):
    numbers = [(row.frequency, row.damping_ratio, *row.translation, *row.rotation) for row in modal_table.read(text)]
    assert numbers[0] == pytest.approx((math.pi, 0.005, 0, 0, 4, 10, 0, 0))
    assert numbers[1:] == [pytest.approx((4.5 * math.pi, 0.01, 0, 0, -0.75, 0.15, 0, 0))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("frequency R1\n1 2", "with its unit"),
        ("f (Hz) R1 effective_mass\n1 2 3", "not a column"),
        ("f (Hz) R1 Rx\n1 2 3", "two columns"),
        ("f (Hz) damping\n1 0.01", "no column of participation"),
        ("f (Hz) R1 (kg m^2)\n1 2", "wrong unit"),
        ("f (Hz) R1\n1,5 2", "decimal comma"),
        ("f (Hz),R1\n1,5,2", "3 cells"),
        ("f (Hz),R1,R2\n1,,2", "not a number"),
        ("f (Hz) R1\n0 2", "not above zero"),
        ("f (Hz) zeta R1\n1 2 2", "damping ratio"),
        ("f (Hz) R1\n1 2\nlimits: {}", "row 2"),
        ("mode f (Hz) R1\n1 1 2\n1 1 2", "two rows"),
        ("f (Hz) R1", "at least one row"),
    ],
)
def test_what_is_not_understood_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        modal_table.read(text)


@pytest.mark.parametrize("seed", range(60))
def test_a_token_that_is_inserted_or_deleted_is_refused_or_changes_nothing(seed):
    dice, lines = random.Random(seed), [line.split() for line in SPACED.splitlines()]
    line = dice.choice(lines)
    if seed % 2:
        line.insert(dice.randrange(len(line) + 1), dice.choice(["7", "-", "+", "*", "#", "kg", "(", "(mm)", "T2", ","]))
    else:
        del line[dice.randrange(len(line))]
    try:
        rows = modal_table.read("\n".join(map(" ".join, lines)))
    except InputError:
        return
    assert rows == modal_table.read(SPACED)
