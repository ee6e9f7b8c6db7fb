"""The outcome of a gate as JUnit XML, which CI servers display."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from xml.etree import ElementTree as xml

from stabcalc.phrases import count
from stabcalc.report.amounts import margin
from stabcalc.report.check_output import limited
from stabcalc.report.terminal import printable
from stabcalc.studies.check import Outcome


def _class_name(file: str) -> str:
    """The file's path as a dotted name. Jenkins takes all before the last dot for a package, so the suffix goes."""
    path = PurePath(file)
    folders = [part for part in path.parent.parts if part not in (path.anchor, "..")]
    return printable(".".join(part.replace(".", "_") for part in (*folders, path.stem)) or "design")


def _describe(case: xml.Element, outcome: Outcome, place: str) -> None:
    """GitLab shows only the body of a failure, and some other servers only its message, so each gives the cause."""
    warnings = [printable(str(warning)) for warning in outcome.warnings]
    if outcome.error:
        cause = printable(str(outcome.error))
        xml.SubElement(case, "error", message=cause).text = f"{cause}\n{printable(outcome.error.hint)}".strip()
        return
    if outcome.shortfall:
        cause = printable(outcome.shortfall)
        body = [f"{place}: {cause}", printable(outcome.summary), *warnings]
        xml.SubElement(case, "failure", message=cause).text = "\n".join(body)
    headline = f"{outcome.verdict}, margin {margin(outcome.margin)}"
    scope = [f"Each figure is the worst within {count(outcome.bands, 'tolerance')}."] * bool(outcome.bands)
    lines = [headline, *map(limited, outcome.limits), *scope, *outcome.notes]
    xml.SubElement(case, "system-out").text = "\n".join([*map(printable, lines), *warnings])
    if outcome.limits:  # for a script, in SI
        properties = xml.Element("properties")
        for name, value in {"margin": outcome.margin, **{each.name: each.value for each in outcome.limits}}.items():
            xml.SubElement(properties, "property", name=printable(name), value="null" if value is None else repr(value))
        case.insert(0, properties)


def junit(outcomes: Sequence[Outcome], places: Sequence[str]) -> bytes:
    """One test case for each outcome. Its name holds no line number, so that it keeps its history when lines move."""
    failed, errors = sum(bool(each.shortfall) for each in outcomes), sum(bool(each.error) for each in outcomes)
    totals = {"name": "stabcalc", "tests": str(len(outcomes)), "failures": str(failed), "errors": str(errors)}
    root = xml.Element("testsuites", totals)
    suite = xml.SubElement(root, "testsuite", totals)
    seen: Counter[tuple[str, str]] = Counter()
    for outcome, place in zip(outcomes, places, strict=True):
        group, name = _class_name(outcome.file), printable(outcome.name or outcome.file or "design")
        name += "" if outcome.phase is None else f" [{printable(outcome.phase)}]"
        seen[group, name] += 1
        name = name if seen[group, name] == 1 else f"{name} ({seen[group, name]})"
        case = xml.SubElement(suite, "testcase", classname=group, name=name, file=printable(outcome.file))
        _describe(case, outcome, place)
    xml.indent(root)
    return bytes(xml.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
