"""Short ways to state a custom system in a test."""

import numpy as np
import yaml

import stabcalc


def stated(text=None, **keys):
    """A file's mapping, from the inside of a YAML flow mapping. The model follows from the keys."""
    mapping = yaml.load(f"{{{text or ''}}}", yaml.BaseLoader) | keys
    model = "equations" if "equations" in mapping else "matrices" if {"mass", "state"} & set(mapping) else "lagrangian"
    return {"problem": "custom", "model": model} | mapping


def analysed(text=None, **keys):
    return stabcalc.analyse(stated(text, **keys))


def roots(result):
    return np.array([complex(root.re, root.im) for root in result.eigenvalues])


def distance(ours, theirs):
    """The furthest that a root of either spectrum is from the other spectrum."""
    gaps = np.abs(ours[:, None] - theirs)
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max())
