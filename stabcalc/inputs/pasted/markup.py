"""XML: the inertial of a URDF, SDF or MJCF link, turned into the link's axes; or the block of a CCSDS message."""

import math
import re
from collections.abc import Collection, Iterable
from xml.etree.ElementTree import Element, SubElement
from xml.parsers import expat

import numpy as np

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import numbers
from stabcalc.inputs.pasted import signs
from stabcalc.inputs.pasted.terms import DIAGONAL, NUMBER, Entry, PastedInertia, Remarks, Signs, check_complete
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import ROUNDING
from stabcalc.physics.rotations import from_quaternion, from_roll_pitch_yaw

_ENTRIES = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}  # in MJCF's order
_ROBOT_TERMS = {f"i{axes}": entry for axes, entry in _ENTRIES.items()}
_CCSDS_TERMS = {name.upper(): entry for name, entry in _ROBOT_TERMS.items()}
_NUMBERED_TERMS = {f"I{i + 1}{j + 1}": (i, j) for i, j in _ENTRIES.values()}
_HINT = "Paste one <inertial> element with plain numbers, or write the tensor as rows."


def _parse(text: str) -> Element:
    """The text as the children of one element. Entities can be declared only outside it, so none is ever expanded.

    Elements may be left open at the end, as they are when a part of a file is copied.
    """
    parser, root = expat.ParserCreate(), Element("paste")
    open_elements = [root]

    def characters(data: str) -> None:
        open_elements[-1].text = (open_elements[-1].text or "") + data

    parser.StartElementHandler = lambda tag, attributes: open_elements.append(
        SubElement(open_elements[-1], tag, attributes)
    )
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = characters
    try:
        parser.Parse("<paste>" + re.sub(r"<\?xml[^<>]*\?>", "", text).encode(errors="replace").decode() + "<end/>")
    except expat.ExpatError as error:
        raise InputError(
            f"is not valid XML: {expat.ErrorString(error.code)}, on line {error.lineno}", hint=_HINT
        ) from None
    if not (len(last := open_elements[-1]) and last[-1].tag == "end"):
        raise InputError("is not valid XML: it ends inside a tag", hint=_HINT)
    last.remove(last[-1])
    for element in root.iter():
        if (len(element) or element.tag.startswith("inertia")) and (stray := (element.text or "").strip()):
            raise InputError(f"cannot read {excerpt(stray)} among its XML elements", hint=_HINT)
    return root


def _only(names: Iterable[str], known: Collection[str], where: Element) -> None:
    """Refuse a name that is not known, or that is given twice."""
    seen = set()
    for name in names:
        if name not in known or name in seen:
            cause = "holds more than one" if name in seen else "cannot read"
            raise InputError(f"{cause} {excerpt(name)} in <{where.tag[:40]}>", hint=_HINT)
        seen.add(name)


def _numbers(text: str | None, count: int, name: str) -> list[float]:
    words = (text or "").split()
    if len(words) != count or not all(re.fullmatch(NUMBER, word) for word in words):
        needed = "one plain number" if count == 1 else f"{count} plain numbers"
        raise InputError(f"has {excerpt(text or '')} for {name}, which must be {needed}", hint=_HINT)
    return [numbers.read(word, "") for word in words]


def _quaternion(w: float, x: float, y: float, z: float) -> Array:
    if not (w or x or y or z):
        raise InputError("has a quaternion of zero, which is no rotation", hint=_HINT)
    return from_quaternion(w, x, y, z)


def _rotation(frame: Element) -> Array:
    """The rotation from the inertial's axes to the link's: that of URDF's `origin`, or of SDF's `pose`."""
    given = {name: value for name, value in frame.attrib.items() if value and name != "xyz"}
    if frame.tag == "origin":
        _only(given, ["quat_xyzw"] if "quat_xyzw" in given else ["rpy"], frame)
        name, text = next(iter(given.items()), ("rpy", "0 0 0"))
        turn = _numbers(text, 3 if name == "rpy" else 4, name)
    else:
        _only(given, ("degrees", "rotation_format"), frame)
        count = 7 if given.get("rotation_format") == "quat_xyzw" else 6
        turn = _numbers(frame.text, count, "pose")[3:] if (frame.text or "").strip() else [0.0] * 3
    if len(turn) == 4:
        return _quaternion(turn[3], *turn[:3])
    return from_roll_pitch_yaw(*(map(math.radians, turn) if given.get("degrees") in ("true", "1") else turn))


def _of_link(inertial: Element) -> tuple[dict[Entry, float], Array]:
    """The terms of a URDF or SDF inertial, and the rotation of their frame."""
    _only(inertial.attrib, (), inertial)
    frames = [child for child in inertial if child.tag in ("origin", "pose")]
    _only((child.tag for child in inertial), ("mass", "inertia", *(frame.tag for frame in frames[:1])), inertial)
    [inertia] = inertial.findall("inertia")
    given = [*inertia.attrib.items(), *((child.tag, child.text) for child in inertia)]
    _only((name.lower() for name, _ in given), _ROBOT_TERMS, inertia)
    terms = {_ROBOT_TERMS[name.lower()]: _numbers(text, 1, name)[0] for name, text in given}
    return terms, _rotation(frames[0]) if frames else np.eye(3)


def _of_mujoco(inertial: Element) -> tuple[dict[Entry, float], Array]:
    """MJCF's other orientations depend on compiler settings that a paste leaves out, so only `quat` is read."""
    name, count = ("fullinertia", 6) if "fullinertia" in inertial.attrib else ("diaginertia", 3)
    _only([*inertial.attrib, *(child.tag for child in inertial)], ("pos", "mass", "quat", name), inertial)
    terms = dict(zip(_ENTRIES.values(), _numbers(inertial.get(name), count, name), strict=False))
    return terms, _quaternion(*_numbers(inertial.get("quat", "1 0 0 0"), 4, "quat"))


def _of_message(block: Element, outer_unit: str) -> PastedInertia:
    names = _NUMBERED_TERMS if block.find("I11") is not None else _CCSDS_TERMS
    given = [child for child in block if child.tag not in ("COMMENT", "INERTIA_REF_FRAME")]
    _only((child.tag for child in given), names, block)
    for child in given:
        _only(child.attrib, ["units"], child)
    terms = {
        names[each.tag]: f"{_numbers(each.text, 1, each.tag)[0]!r} {each.get('units', outer_unit)}".strip()
        for each in given
    }
    check_complete(terms)
    return PastedInertia(terms, Remarks(signs.CCSDS if names is _CCSDS_TERMS else Signs()))


def read(text: str, outer_unit: str) -> PastedInertia:
    holders = []
    for element in _parse(text).iter():
        if element.find("IXX") is not None or element.find("I11") is not None:
            holders.append((element, "message"))
        elif {"diaginertia", "fullinertia"} & set(element.attrib):
            holders.append((element, "mujoco"))
        elif any(inertia.find("IXX") is None for inertia in element.findall("inertia")):
            holders.append((element, "link"))
    if len(holders) != 1:
        raise InputError("holds more than one inertia" if holders else "is XML with no inertia in it", hint=_HINT)
    [(element, layout)] = holders
    if layout == "message":
        return _of_message(element, outer_unit)
    given, rotation = (_of_mujoco if layout == "mujoco" else _of_link)(element)
    check_complete(dict.fromkeys(given, "0"))
    turned = not np.array_equal(rotation, np.eye(3))
    if turned:
        tensor = rotation @ [[given.get((min(i, j), max(i, j)), 0.0) for j in range(3)] for i in range(3)] @ rotation.T
        tensor[np.abs(tensor) < ROUNDING * np.abs(tensor).max()] = 0
        given = {entry: float(tensor[entry]) for entry in (*DIAGONAL, *_ENTRIES.values())}
    terms = {entry: f"{value!r} {outer_unit}".strip() for entry, value in given.items()}
    return PastedInertia(terms, Remarks(Signs("tensor", "as the format has it", binding=turned), True, turned))
