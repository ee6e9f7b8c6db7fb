"""Words that are not among those expected, and what may have been meant."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import join

_CLOSE = 0.75  # difflib's likeness of two four-letter words that differ by one letter


def guess(word: str, known: Iterable[str]) -> str | None:
    """Return the known word of which this is a misspelling or the start."""
    forms, word = {k.spelling(name): name for name in known}, k.spelling(word[:100])
    begun = [form for form in forms if len(word) >= 3 and form.startswith(word)]
    near = get_close_matches(word, forms, 1, _CLOSE) or (begun if len(begun) == 1 else [])
    return forms[near[0]] if near else None


def nearest(word: str, known: Iterable[str], noun: str) -> str:
    """Return a hint that names the right word if one is close, and otherwise all of them."""
    names = list(known)
    near = guess(word, names)
    return f"Did you mean {near}?" if near else f"The {noun} are {', '.join(names)}."


def choose(word: object, options: Collection[str], noun: str = "choices") -> str:
    if not isinstance(word, str):
        raise InputError(f"must be one of {', '.join(options)}")
    for option in options:
        if k.spelling(option) == k.spelling(word[:100]):
            return option
    raise InputError(f"{excerpt(word)} is not one of the {noun}", hint=nearest(word, options, noun))


def declared(key: k.Key, path: str = "") -> Iterator[str]:
    """Yield every dotted key under this one, with N for a position in a list."""
    match key:
        case k.Group():
            for name, child in key.keys.items():
                yield join(path, name)
                yield from declared(child, join(path, name))
        case k.Variants():
            yield join(path, key.tag_name)
            for group in key.options.values():
                yield from declared(group, path)
        case k.Items():
            yield from declared(key.item, join(path, "N"))


class UnknownKey(InputError):
    """A key that has no meaning where it stands. Callers that know of other places add them to the hint."""

    CAUSE = "unknown key"
    placed = False  # whether the hint already says where it belongs

    @classmethod
    def among(cls, known: Iterable[str], path: str, line: int = 0) -> "UnknownKey":
        return cls(cls.CAUSE, path, line, nearest(path.rpartition(".")[2], known, "keys here"))

    def _pattern(self, under: str = "") -> str:
        steps = self.key.removeprefix(join(under, "")).split(".")
        return ".".join("N" if step.isdigit() else step for step in steps)

    def _place(self, sentence: str) -> None:
        self.hint, self.placed = f"{sentence} {self.hint}", True

    def look_in_variants(self, key: k.Variants, chosen: str, path: str) -> None:
        others = [option for option, group in key.options.items() if self._pattern(path) in declared(group)]
        if others and chosen not in others and not self.placed:
            self.cause = f"is not used by {key.tag_name} {chosen}"
            self.hint, self.placed = f"Remove it, or choose {key.tag_name}: {' or '.join(others)}.", True

    def look_within(self, key: k.Key) -> None:
        """Add to the hint the places where this problem has the key, in case it is wrongly indented."""
        name = self.key.rpartition(".")[2]
        places = [path for path in dict.fromkeys(declared(key)) if path.rpartition(".")[2] == name]
        if places and self._pattern() not in places and not self.placed:
            self._place(f"This problem has {' and '.join(places[:3])}.")

    def look_elsewhere(self, problems: Mapping[str, k.Variants]) -> None:
        owners = [name for name, keys in problems.items() if self._pattern() in declared(keys)]
        if owners and not self.placed:
            self._place(f"It is a key of {' and '.join(owners)}.")
