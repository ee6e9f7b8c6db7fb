"""Rows as a pandas DataFrame. pandas is optional, and loads only here."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np

from stabcalc.model.outcomes import OUTCOMES
from stabcalc.numerics.arrays import Array

DataFrame: TypeAlias = Any  # that of pandas, which need not be installed


def with_verdict_names(columns: Mapping[str, Array]) -> dict[str, Array]:
    """Replace the codes in the column `verdict` by their names."""
    return {name: np.array(OUTCOMES)[column] if name == "verdict" else column for name, column in columns.items()}


def dataframe(columns: Mapping[str, Array]) -> DataFrame:
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise ImportError("to_dataframe needs pandas, which is optional: pip install pandas") from None
    return pandas.DataFrame(dict(columns))
