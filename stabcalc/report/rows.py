"""Columns of numbers and verdicts as CSV, JSON Lines or NPZ, a chunk at a time."""

import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from typing import IO, BinaryIO

import msgspec
import numpy as np

from stabcalc.model.outcomes import OUTCOMES
from stabcalc.numerics.arrays import Array

Columns = Mapping[str, Array]  # the one named `verdict` holds positions in OUTCOMES
_NAMES = np.array(OUTCOMES)
_SPOOLED = {"verdict": "|i1", "passed": "|b1", "branch": "<i8"}  # every other column holds floats


def _lists(columns: Columns) -> list[list[float | str]]:
    return [
        (_NAMES.astype(object)[column] if name == "verdict" else column).tolist() for name, column in columns.items()
    ]


def write_text(chunks: Iterable[Columns], format: str, write: Callable[[bytes], object]) -> None:
    """Write CSV or JSON Lines. Cells are numbers or fixed words, so none needs quoting or reads as a formula."""
    encoder, row = msgspec.json.Encoder(), None
    for columns in chunks:
        if row is None:
            fields = {f"column{i}": name for i, name in enumerate(columns)}
            row = msgspec.defstruct("Row", list(fields), rename=fields, array_like=format == "csv", gc=False)
            if format == "csv":
                write(",".join(columns).encode() + b"\n")
        lines = encoder.encode_lines(list(map(row, *_lists(columns))))
        # msgspec prints floats several times faster than repr, and to the same digits.
        write(lines.translate(None, b'[]"').replace(b"null", b"") if format == "csv" else lines)


def write_npz(chunks: Iterable[Columns], file: BinaryIO) -> None:
    """Write a flat array for each column. An archive takes one member at a time, so they wait in scratch files."""
    with ExitStack() as scratch:
        spools: dict[str, IO[bytes]] = {}
        size = 0
        for columns in chunks:
            for name, column in columns.items():
                if name not in spools:
                    spools[name] = scratch.enter_context(tempfile.TemporaryFile())
                spools[name].write(column.astype(_SPOOLED.get(name, "<f8")).tobytes())
            size += len(column)
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, spool in spools.items():
                spool.seek(0)
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    header = {
                        "descr": _NAMES.dtype.str if name == "verdict" else _SPOOLED.get(name, "<f8"),
                        "fortran_order": False,
                        "shape": (size,),
                    }
                    np.lib.format.write_array_header_1_0(member, header)
                    while name == "verdict" and (codes := spool.read(1 << 16)):
                        member.write(_NAMES[np.frombuffer(codes, np.int8)].tobytes())
                    shutil.copyfileobj(spool, member)


def write(chunks: Iterable[Columns], format: str, file: BinaryIO) -> None:
    if format == "npz":
        write_npz(chunks, file)
    else:
        write_text(chunks, format, file.write)
