"""Files as people write them, and bad ones."""

import json
import re

import pytest
import yaml

from tests.examples import EXAMPLES, ONE_A_PROBLEM, problem_of

SPIN = "problem: satellite-spin\ninertia: [100, 120, 180]\nspin: 2\n"


def with_numbers(text, change):
    return re.sub(r"(?<=[ \[])\d+\.?\d*(?=[,\]}\n])", lambda number: change(number[0]), text)


def keys_as(text, change):
    return re.sub(r"[a-z_0-9]+(?=:[ \n])", lambda key: change(key[0]), text)


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "big-endian utf-16": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "western code page": lambda text: ("# café – 5 €\n" + text).encode("cp1252"),
    "cyrillic code page": lambda text: ("# Спутник\n" + text).encode("cp1251"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace("  ", "\t").replace(": ", ":\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0"),
    "minus signs": lambda text: re.sub(r"-(?=\d)", "−", text),
    "american": lambda text: (
        text.replace("centre_", "center_").replace("centres", "centers").replace("-centre-", "-center-")
    ),
    "capitals": lambda text: keys_as(text, str.upper).replace("earth-moon", "Earth-Moon"),
    "hyphens": lambda text: keys_as(text, lambda key: key.replace("_", "-")),
    "quoted numbers": lambda text: with_numbers(text, lambda number: f'"{number}"'),
    "leading zeros": lambda text: with_numbers(text, lambda number: f"0{number}"),
    "fortran": lambda text: with_numbers(text, lambda number: f"{number}D+0"),
    "fractions": lambda text: with_numbers(text, lambda number: f"{float(number) * 2}/2"),
    "document marks": lambda text: f"%YAML 1.2\n---\n{text}...\n",
    "trailing separator": lambda text: f"---\n{text}---\n",
    "indented": lambda text: "".join(f"  {line}\n" for line in text.splitlines()),
    "fenced": lambda text: f"```yaml\n{text}```\n",
    "json": lambda text: json.dumps(yaml.safe_load(text), indent="\t"),
    "flush json": lambda text: json.dumps(yaml.safe_load(text), indent=0),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("example", ONE_A_PROBLEM)
def test_an_ordinary_form_gives_the_answer_of_the_clean_file(cli, example, form):
    clean = cli(problem_of(example), EXAMPLES[example], "--json").json
    changed = cli(problem_of(example), "-", "--json", stdin=FORMS[form](EXAMPLES[example].read_text())).json
    assert changed | {"name": ""} == clean | {"name": ""}


@pytest.mark.parametrize(
    "inertia",
    [
        "[1e9, 1.2e9, 1.8e9] g cm^2",
        "'[1e9, 1.2e9, 1.8e9] g·cm²'",
        "1e9, 1.2e9, 1.8e9 g cm^2",
        "{values: [1e9, 1.2e9, 1.8e9], unit: g cm^2}",
        "[1e9 g cm^2, 120, 180 kg m^2]",
        "[100, 120, 180 kg m^2]",
        "[100,120,180]",
        "(100, 120, 180)",
        "[[1e9, 0, 0], [0, 1.2e9, 0], [0, 0, 1.8e9]] g cm^2",
        "\n  - 100\n  - 120\n  - 180",
    ],
)
def test_a_list_takes_one_unit_for_all(cli, inertia):
    result = cli("satellite-spin", "-", "--json", stdin=SPIN.replace("[100, 120, 180]", inertia)).json
    assert [result["criteria"][0][side] for side in ("value", "limit")] == pytest.approx([180, 120])


def test_setting_one_item_does_not_inherit_the_lists_unit(cli):
    file = SPIN.replace("[100, 120, 180]", "[1e9, 1.2e9, 1.8e9] g cm^2")
    criterion = cli("satellite-spin", "-", "--json", "--set", "inertia.2=150", stdin=file).json["criteria"][0]
    assert [criterion["value"], criterion["limit"]] == pytest.approx([150, 120])


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("no", "no"),
        ("1:30", "1:30"),
        ("010", "010"),
        ("[/bold]", "[/bold]"),
        ("Mk 2: it's new", "Mk 2: it's new"),
        ('"\\ud83d\\ude80"', "🚀"),
    ],
)
def test_a_name_is_text(cli, written, name):
    assert cli("satellite-spin", "-", "--json", stdin=f"{SPIN}name: {written}\n").json["name"] == name


def test_a_name_in_a_code_page_is_read_as_western_and_says_so(cli):
    outcome = cli("satellite-spin", "-", "--json", stdin=f"{SPIN}name: Étoile\n".encode("cp1252"))
    assert (outcome.json["name"], "Windows-1252" in outcome.err) == ("Étoile", True)
    stray = cli("satellite-spin", "-", "--json", stdin=b"# 20\xb0\n" + f"{SPIN}name: Спутник\n".encode())
    assert stray.json["name"] == "Спутник"


def test_anchors_and_merges_are_read(cli):
    file = EXAMPLES["gravity-boom"].read_text().replace("x3: {", "x3: &boom {") + "  x1: {<<: *boom, length: 5}\n"
    assert cli("flexible-spacecraft", "-", "--json", stdin=file).json["quantities"]["mass"] == pytest.approx(209)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (SPIN.replace("spin: 2", "spinn: 2"), ["design.yaml:3: spinn: unknown key", "Did you mean spin?"]),
        (SPIN.replace("spin: 2\n", ""), ["spin: is missing"]),
        (SPIN + "spin: 3\n", [":4: spin: is given twice"]),
        (SPIN + "Spin: 3\n", [":4: spin: is given twice"]),
        (SPIN.replace("spin: 2", "spin: 2 kg"), [":3: spin:", "wrong unit"]),
        (SPIN.replace("spin: 2", "spin: .nan"), [":3: spin:", "finite"]),
        (SPIN.replace("spin: 2", "spin:"), [":3: spin: has no value"]),
        (SPIN.replace("spin: 2", "spin: 1:30"), [":3: spin:", "not a number"]),
        (SPIN.replace("spin: 2", "spin: 2,5"), [":3: spin:", "decimal comma"]),
        (SPIN.replace("100,", "-100,"), [":2: inertia.0: must be above 0"]),
        (SPIN.replace("180", "221"), [":2: inertia: no body"]),
        (SPIN.replace("100, 120, 180", "1,5, 2"), [":2: inertia:", "decimal comma"]),
        ("# Спутник\n" + SPIN.replace("100, 120, 180", "1,5,\n  2"), [":3: inertia:", "decimal comma"]),
        (SPIN.replace("100, 120, 180", "1,5, 2,5"), [":2: inertia:", "decimal comma"]),
        (SPIN.replace("100, 120, 180", "1,5,2,5,3,5"), [":2: inertia:", "decimals with a point"]),
        (SPIN.replace("180", "180 slug ft^2"), [":2: inertia: is ambiguous"]),
        (SPIN.replace("[100, 120, 180]", "[[9, 1, 0], [2, 9, 0], [0, 0, 9]]"), [":2: inertia:", "symmetric"]),
        (SPIN + "yaw: free\n", [":4: yaw: is not used by model fixed-centre", "nadir-pointing"]),
        (SPIN + "products: integral\n", [":4: products: is not used"]),
        (SPIN + "orbit: {rate: 1e-3, eccentricity: 0.1}\n", [":4: orbit.eccentricity: is not used by model"]),
        (SPIN + "orbit: {rate: 1e-3, period: 6000}\n", [":4: orbit.period: cannot be given with rate"]),
        (SPIN + "orbit: {rate: 0,001}\n", [":4: orbit.001", "decimals with a point"]),
        (SPIN + "model: nadir\n", [":4: model:", "nadir-pointing"]),
        (SPIN.replace("satellite-spin", "lagrange-top"), [":1: problem: this file is for lagrange-top"]),
        (SPIN + "---\n" + SPIN, ["more than one design"]),
        (
            SPIN + "name: !!python/object/apply:os.getcwd []\n" + "orbit: !!python/name:os.system\n",
            [":4:", "data only"],
        ),
        (SPIN + "orbit:\n\taltitude: 5e5\n  body: mars\n", [":6:", "both tabs and spaces"]),
        (SPIN + "orbit: [1\n", ["not valid YAML"]),
        (SPIN + "orbit: &a [*a]\n", ["alias"]),
        ("- 1\n- 2\n", ["must be a mapping"]),
        ("# nothing\n", ["is empty"]),
        ("a\0b\0\0\0\xff", ["not text"]),
        ("spin: " + "[" * 100_000, ["nested deeper"]),
        ("a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)), ["250,000 values"]),
        (SPIN + "#" * (4 << 20), ["larger than the limit"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_bad_input_gets_one_message_with_its_place_and_cause(cli, tmp_path, file, words):
    (tmp_path / "design.yaml").write_text(file, encoding="utf-8")
    assert cli("satellite-spin", tmp_path / "design.yaml").refuses("design.yaml", *words)


def test_a_missing_file_and_a_folder_are_refused(cli, tmp_path):
    assert cli("satellite-spin", tmp_path / "absent.yaml").refuses("absent.yaml", "cannot be read")
    assert cli("satellite-spin", tmp_path).refuses("cannot be read")


def test_a_likely_slip_of_units_gets_a_note(cli):
    assert (
        "500 km"
        in cli("satellite-spin", EXAMPLES["gravity-gradient"], "--json", "--set", "orbit.altitude=500").json["notes"][0]
    )


def test_no_example_is_suspected_of_a_slip(cli):
    assert "Check the unit" not in cli("check", *EXAMPLES.values(), "--json").out
