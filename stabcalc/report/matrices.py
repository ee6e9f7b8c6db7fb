"""The answer of `linearise`, as a file for another program or as a table."""

import io
from typing import BinaryIO

import msgspec
import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.phrases import count, figure
from stabcalc.report.terminal import Parts, bullets, styled, table
from stabcalc.studies.linearise import Linearised

_MOST_SHOWN = 6  # columns of a matrix that fit a terminal


def _arrays(answer: Linearised, text: type) -> dict[str, Array]:
    named = {name: getattr(answer, name) for name in "ABCD"}
    names = {name: getattr(answer, name) for name in ("states", "inputs", "outputs")}
    arrays = {name: np.array(rows, dtype=float) for name, rows in named.items() if rows is not None}
    arrays |= {name: np.array(words, dtype=text) for name, words in names.items() if words}
    return arrays | ({} if answer.time_unit is None else {"time_unit": np.array(answer.time_unit)})


def write(answer: Linearised, format: str, file: BinaryIO) -> None:
    """Write JSON, NPZ or a MATLAB file. The names are cell arrays in MATLAB, and need no pickling in NPZ."""
    buffer = io.BytesIO()  # both libraries seek, and the file may be a pipe
    if format == "json":
        buffer.write(msgspec.json.format(msgspec.json.encode(answer)) + b"\n")
    elif format == "npz":
        np.savez(buffer, **_arrays(answer, str))  # type: ignore[arg-type]
    else:
        from scipy.io import savemat

        savemat(buffer, _arrays(answer, object), oned_as="column")
    file.write(buffer.getvalue())


def linearised_parts(answer: Linearised) -> Parts:
    """Show a small state matrix whole, and name the states of a large one."""
    sizes = [count(len(answer.states), "state")]
    sizes += [count(len(answer.inputs), "input"), count(len(answer.outputs), "output")] if answer.B else []
    lead = styled(f"The linear model has {', '.join(sizes)}. The verdict is {answer.verdict}.", "bold")
    notes = list(answer.notes)
    if len(answer.states) > _MOST_SHOWN or answer.B:
        grid = table()
        for title, names in ("States", answer.states), ("Inputs", answer.inputs), ("Outputs", answer.outputs):
            if names:
                grid.add_row(title, styled(", ".join(names)))
        notes.append("--json prints the matrices, and --output writes them to a file.")
    else:
        grid = table("A", *answer.states, right=tuple(range(1, len(answer.states) + 1)))
        for name, row in zip(answer.states, answer.A, strict=True):
            grid.add_row(styled(name), *(figure(entry, 4) for entry in row))
    return [lead, "", grid, *bullets(notes)]
