"""An inertia is read as it was pasted, or refused; it is never misread."""

import json
import random
import re
import textwrap

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from stabcalc import InputError, analyse
from stabcalc.errors import FROM_OPTION
from stabcalc.inputs import keys as k
from stabcalc.inputs import overrides, reader, schema, tree
from stabcalc.inputs.values import Values
from tests.inputs.pasted_reports import CREO, FORMS, FUSION, SOLIDWORKS

TENSOR = np.array([[20, -1, 2], [-1, 26, -1.5], [2, -1.5, 10]])
BODY = {"inertia": k.Inertia("", tensor=True), "products": k.PRODUCTS, "wheel": k.Number("", default=0)}
KEYS = k.Group("", keys=BODY | {"inertia": k.Inertia("", True, tensor=True), "hub": k.Group("", True, keys=BODY)})


def read(file, *sets, vary=()):
    root = tree.parse(file)
    varied = [overrides.Override(key, tree.Node(reader.VARIED, FROM_OPTION)) for key in vary]
    paths = []
    for change in [*map(overrides.from_option, sets), *varied]:
        root, [path] = overrides.apply(root, KEYS, change)
        paths.append(path)
    return reader.read(root, KEYS, paths[len(sets) :]), paths


def tensor(file, *sets, key="inertia"):
    return Values(read(file, *sets)[0].values, 1).tensor(key)[0]


def quoted(text):
    return f"inertia: {json.dumps(text)}\n"


WAYS = {
    "quoted": quoted,
    "block": lambda text: "inertia: |\n" + textwrap.indent(text, "  ") + "\n",
    "block, not indented": lambda text: f"inertia: |\n{text}\n",
    "folded": lambda text: "inertia: >\n" + textwrap.indent(text, "  ") + "\n",
    "bare": lambda text: f"inertia: {text}\n",
    "bare, below": lambda text: f"inertia:\n{text}\n",
    "bare, indented": lambda text: "inertia:  # from the CAD model\n" + textwrap.indent(text, "  ") + "\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_tensor_however_it_is_put_in(form):
    for way, write in WAYS.items():
        fields, _ = read(file := write(FORMS[form]) + "wheel: 3\n")
        assert Values(fields.values, 1).tensor("inertia")[0] == pytest.approx(TENSOR), way
        assert (fields.values["wheel"], fields.lines["wheel"]) == (3, file.count("\n")), way
        assert "[[20, -1, 2], [-1, 26, -1.5], [2, -1.5, 10]] kg m^2" in fields.notes[0], way
    assert tensor("{}", f"inertia={FORMS[form]}") == pytest.approx(TENSOR)
    assert tensor(f"hub:\n  inertia: {FORMS[form]}\n  wheel: 1\n", key="hub.inertia") == pytest.approx(TENSOR)


@pytest.mark.parametrize(
    "text",
    [
        "np.diag([100, 120, 140])",
        "diag([100 120 140])",
        "diag(100, 120, 140)",
        "[100 120 140]",
        "[100; 120; 140]",
        "100 120 140",
        "1e2*np.diag([1, 1.2, 1.4])",
        "[100000, 120000, 140000]/1000",
        "[1e9 1.2e9 1.4e9] g cm^2",
        "{Ixx: 100 kg-m2, Iyy: 120 kg-m2, Izz: 140 kg-m2}",
        "{ix: 1e9, iy: 1.2e9, iz: 1.4e9, unit: g cm^2}",
        "{values: 1e9 1.2e9 1.4e9, unit: g cm^2}",
        "{Ixx=100, Iyy=120, Izz=140}",
        "Ixx=100, Iyy=120, Izz=140",
    ],
)
def test_three_moments_are_read_in_any_form(text):
    assert tensor(f"inertia: {text}") == pytest.approx(np.diag([100, 120, 140]))
    assert tensor("{}", f"inertia={text}") == pytest.approx(np.diag([100, 120, 140]))


@pytest.mark.parametrize("text", ["np.diag([100, 120, 140])", "[100 0 0; 0 120 0; 0 0 140] kg m^2"])
def test_a_paste_may_stand_inside_braces(text):
    assert tensor(f"hub: {{inertia: {text}, wheel: 1}}", key="hub.inertia") == pytest.approx(np.diag([100, 120, 140]))


def test_a_space_in_a_list_with_commas_still_parts_thousands():
    assert np.diag(tensor("inertia: [35 786, 40 000, 20 000]")).tolist() == [35786, 40000, 20000]


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("pounds * square inches", 0.45359237 * 0.0254**2),
        ("lbmass in^2", 0.45359237 * 0.0254**2),
        ("slug-ft2", 1.3558179483314),
        ("lb-in-s^2", 0.45359237 * 9.80665 * 0.0254),
        ("ft-lb-sec2", 1.3558179483314),
        ("KILOGRAM * MM^2", 1e-6),
        ("in² lb", 0.45359237 * 0.0254**2),
        ("克 *  平方毫米", 1e-9),
        ("千克 * 平方米", 1),
        ("公克 * 平方公釐", 1e-9),
        ("グラム * 平方ミリメートル", 1e-9),
        ("граммы *  квадратные миллиметры", 1e-9),
        ("кг*см²", 1e-4),
        ("Kilogramm * QuadratMillimeter", 1e-6),
        ("grammes * millimètres carrés", 1e-9),
        ("gramos * milímetros cuadrados", 1e-9),
        ("chilogrammi * metri quadrati", 1),
        ("kilograms * square meters", 1),
    ],
)
def test_a_reports_unit_is_read_as_it_is_spelt(unit, size):
    assert tensor(quoted(FUSION.replace("g mm^2", unit))) == pytest.approx(TENSOR * 1e9 * size)


def test_the_convention_is_the_reports_then_the_files_then_the_tensors():
    def products(text, more=""):
        values = Values(read(quoted(text) + more)[0].values, 1)
        return values.products("inertia"), round(values.tensor("inertia")[0, 0, 1])

    assert products(SOLIDWORKS) == ("integral", -1)
    assert products(SOLIDWORKS.replace("positive", "negative")) == ("tensor", 1)
    assert products(silent := SOLIDWORKS.replace("(Using positive tensor notation.)", "")) == ("integral", -1)
    assert products(silent, "products: tensor") == ("tensor", 1)
    assert products(silent, "products: integral") == products(SOLIDWORKS, "products: integral") == ("integral", -1)
    assert products(FORMS["urdf"]) == products(CREO) == ("tensor", -1)
    assert products(FORMS["urdf"], "products: integral") == ("integral", 1)
    with pytest.raises(InputError, match="products: is tensor, but the pasted report states"):
        products(SOLIDWORKS, "products: tensor")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("layout", ["Px = {} Py = {} Pz = {}", "I1, I2, I3 = {}, {}, {}"])
def test_a_silent_reports_own_principal_moments_tell_its_convention(sign, layout):
    def report(digits):
        terms = (
            f"I{'xyz'[i]}{'xyz'[j]} = {x if i == j else sign * x:.{digits}f}" for (i, j), x in np.ndenumerate(TENSOR)
        )
        principal = layout.format(*(f"{x:.{digits}f}" for x in np.linalg.eigvalsh(TENSOR)))
        return quoted(f"Moments of inertia\n{' '.join(terms)}\nPrincipal moments\n{principal}")

    assert tensor(report(4)) == pytest.approx(TENSOR)
    assert "products" not in read(report(1))[0].values  # too few digits to tell


def in_solidworks_layout(matrix, letter, sign):
    terms = np.ndenumerate(matrix)
    return " ".join(f"{letter}{'xyz'[i]}{'xyz'[j]} = {x if i == j else sign * x:.4f}" for (i, j), x in terms)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_silent_reports_terms_at_the_origin_or_its_principal_axes_tell_its_convention(sign):
    centre, (moments, axes) = np.array([0.1, -0.2, 0]), np.linalg.eigh(TENSOR)
    at_centre = f"Moments of inertia\n{in_solidworks_layout(TENSOR, 'L', sign)}\n"
    shifted = TENSOR + 100 * (centre @ centre * np.eye(3) - np.outer(centre, centre))
    origin = (
        "Center of mass\nX = {} Y = {} Z = {}\n".format(*centre) + at_centre + in_solidworks_layout(shifted, "I", sign)
    )
    rows = (
        f"I{a} = ({v[0]:.2f}, {v[1]:.2f}, {v[2]:.2f}) P{a} = {p:.1f}\n"
        for a, v, p in zip("xyz", axes.T, moments, strict=True)
    )
    for report in (origin, "".join(rows) + at_centre):
        assert tensor(quoted(report)) == pytest.approx(TENSOR)


def test_a_turned_inertial_is_given_in_the_links_axes():
    turn = Rotation.from_euler("xyz", [0.3, -0.2, 1.1])
    x, y, z, w = turn.as_quat()
    degrees = " ".join(map(str, turn.as_euler("xyz", degrees=True)))
    frames = (
        '<origin rpy="0.3 -0.2 1.1"/>',
        f'<origin xyz="1 2 3" quat_xyzw="{x} {y} {z} {w}"/>',
        "<pose>1 2 3 0.3 -0.2 1.1</pose>",
        f'<pose degrees="true">1 2 3 {degrees}</pose>',
        f'<pose rotation_format="quat_xyzw">1 2 3 {x} {y} {z} {w}</pose>',
    )
    for frame in frames:
        found = tensor(quoted(f"<inertial><!-- from g mm^2 -->{frame}{FORMS['sdf']}</inertial>"))
        assert found == pytest.approx(turn.as_matrix() @ TENSOR @ turn.as_matrix().T)
    mujoco = f'<inertial quat="{2 * w} {2 * x} {2 * y} {2 * z}" diaginertia="20 26 10"/>'
    assert tensor(quoted(mujoco)) == pytest.approx(turn.as_matrix() @ np.diag([20, 26, 10]) @ turn.as_matrix().T)


def test_list_items_of_three_digit_numbers_are_rows_and_not_thousands():
    rows = "inertia:\n  - 900 100 200\n  - 100 800 300\n  - 200 300 700\n"
    assert tensor(WAYS["block"](rows.partition("\n")[2])).tolist() == tensor(rows).tolist()
    assert tensor(rows).tolist() == [[900, 100, 200], [100, 800, 300], [200, 300, 700]]
    assert np.diag(tensor("inertia: [1 200 000, 1 300 500, 1 400 500]")).tolist() == [1200000, 1300500, 1400500]


def test_any_model_reports_a_pasted_inertia_as_it_was_read():
    satellite = {"problem": "satellite-spin", "spin": 1, "inertia": "np.diag([20, 26, 22])"}
    craft = {"problem": "flexible-spacecraft", "model": "spin", "rate": 1, "hub": {"mass": 9, "inertia": "20 26 22"}}
    for design in (satellite, craft):
        assert analyse(design).quantities["inertia_tensor"] == [20, 26, 22, 0, 0, 0]


def test_a_body_that_only_the_other_convention_makes_possible_is_refused_with_that_hint():
    with pytest.raises(InputError, match="no body has") as refusal:
        analyse({"problem": "satellite-spin", "spin": 1, "inertia": [[10, 3, 3], [3, 10, 3], [3, 3, 10]]})
    assert "`products: integral`" in refusal.value.hint


INTRUDERS = ("7", "-3.5", "1e3", "+", "-", "*", "/", "*2", "=", "wheel", "wheel:", "require: none", "slug", "mm", "Ixy")


@pytest.mark.parametrize("form", FORMS)
def test_a_token_that_is_inserted_deleted_or_swapped_gives_the_right_tensor_or_a_refusal(form):
    """An edit that leaves a good text with another meaning is not made: no reader could tell it from the truth."""
    dice, pieces, refused = random.Random(form), re.split(r"(\s+)", FORMS[form]), 0
    places = [i for i in range(0, len(pieces), 2) if pieces[i]]
    for _ in range(120):
        edited, at = list(pieces), dice.choice(places)
        edit = dice.choice(["insert", "delete", "swap"])
        if edit == "insert":
            edited[at] = f"{dice.choice(INTRUDERS)} {pieces[at]}"
        elif edit == "delete" and not changes_the_meaning(pieces[at]):
            edited[at] = ""
        elif edit == "swap" and at + 2 < len(pieces) and not are_alike(pieces[at], pieces[at + 2]):
            edited[at], edited[at + 2] = pieces[at + 2], pieces[at]
        try:
            assert tensor(quoted("".join(edited))) == pytest.approx(TENSOR), (
                edit,
                pieces[max(at - 4, 0) : at + 5],
                edited[at],
            )
        except InputError:
            refused += 1
    assert refused


def changes_the_meaning(token):
    """A whole XML attribute or element, a factor, a comment's mark, or the word that names a convention."""
    return bool(re.search(r'^\w+="|</|\*1e|^%$|^(positive|negative)$', token))


def are_alike(first, second):
    """Two numbers or two names, whose order carries meaning."""
    kinds = (r"\W*[\d.eE+-]+\W*", r"\W*[ILP]\w{1,4}\W*", "[XYZ]")
    return any(re.fullmatch(kind, first) and re.fullmatch(kind, second) for kind in kinds)


@pytest.mark.parametrize("form", ["solidworks", "creo", "matlab script", "spreadsheet"])
def test_a_paste_is_the_same_however_an_editor_saves_it(form, tmp_path):
    for way in ("bare", "block", "bare, indented"):
        text = WAYS[way](FORMS[form]) + "wheel: 3\n"
        for saved in (
            text.replace("\n", "\r\n").encode("utf-16"),
            text.replace("\n", "  \n").encode("utf-8-sig"),
            text.expandtabs(4).replace(" = ", "\u00a0=\u00a0").replace("-1", "−1").rstrip().encode(),
        ):
            (path := tmp_path / "design.yaml").write_bytes(saved)
            values = reader.read(tree.read_one(str(path)).root, KEYS).values
            assert Values(values, 1).tensor("inertia")[0] == pytest.approx(TENSOR), (way, saved)


@pytest.mark.parametrize("form", ["solidworks", "mapping", "matlab unit"])
def test_one_entry_is_set_or_varied_and_the_rest_stay(form):
    file = WAYS["bare"](FORMS[form])
    sign = -1 if form == "solidworks" else 1
    expected = TENSOR.copy()
    expected[2, 2], expected[0, 1], expected[1, 0] = 11, sign * 3, sign * 3
    for sets in (
        ["inertia.2.2=11", "inertia.1.0=3"],
        ["inertia.Izz=11", "inertia.ixy=3"],
        ["inertia.2=11", "inertia.xy=3"],
    ):
        assert tensor(file, *sets) == pytest.approx(expected)
    fields, paths = read(file, vary=["inertia.izz", "inertia.2.0"])
    assert paths == ["inertia.2.2", "inertia.0.2"]
    assert [fields.values[path] for path in paths] == pytest.approx([10, sign * 2])


def test_a_product_can_be_added_to_three_moments_by_name():
    assert tensor("inertia: [2, 3, 4]", "inertia.ixz=0.1").tolist() == [[2, 0, 0.1], [0, 3, 0], [0.1, 0, 4]]
    assert np.diag(tensor("inertia: np.diag([2, 2, 3])", "inertia.axial=1")).tolist() == [2, 2, 1]
    assert np.diag(tensor("{}", "inertia.ixx=2", "inertia.izz=4", "inertia.iyy=3")).tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("100 120 40 3", "has 4 numbers"),
        ("20 26 10 1 2 1.5", "has 6 numbers"),
        ("100", "one number"),
        ("[20 1; 2 1 26 1.5; 2 1.5 10]", "rows of 2, 4, 3"),
        ("[20 1 2; 3 26 1.5; 2 1.5 10]", "symmetric"),
        ("[20 1 2; 1 26 - 1.5; 2 1.5 10]", "cannot read '- 1.5.* at character 15"),
        ("20 1 2\n1 26 n/a\n2 1.5 10", "'n/a' on line 2"),
        ("1,5 2", "decimal comma"),
        ("1 200 000 1 300 000 1 400 000", "thousands"),
        ("np.diag([1, 2, 3]) + 1", "cannot read"),
        ("__import__('os').system('true')", "cannot read"),
        ("1 2 3 furlongs", "cannot read 'furlongs'"),
        ("Ixx = 1,5 Iyy = 2 Izz = 2", "decimal comma"),
        ("Ixx = 35 786 Iyy = 2 Izz = 2", "cannot read 'Ixx = 35 786"),
        ("Ixx = 2*3 Iyy = 2 Izz = 2", "cannot read"),
        ("Ixx = 2 Iyy = 2 Izz = 2 Ixy = oops", "no number"),
        ("Ixx = 2 Iyy = 2 Izz = 2 stone", "cannot read"),
        ("Ixx = 2 Iyy = 2", "has no Izz"),
        ("Ixx = 2 Iyy = 2 Izz = 2 g cm^2", "ambiguous"),
        (FUSION.replace("g mm^2", "γραμμάρια * τετραγωνικά χιλιοστά"), "cannot tell the unit"),
        ("Mass, Ixx, Iyy, Izz\n25, 20, 26, 22", "cannot read"),
        ("Ixx Iyy Izz\n20 26 10\n18 24 9", "cannot read '18 24 9'"),
        ("| | BOL | EOL |\n| Ixx | 20 | 18 |\n| Iyy | 26 | 24 |\n| Izz | 10 | 9 |", "cannot read"),
        ("Ixx = 20\nIyy = 26\nIzz = 18 + wheel", "cannot read 'Izz = 18 . wheel'"),
        ("Ixx = 20\nIyy = 26\nIzz = 18\n+ wheel", "cannot read"),
        ("Ixx = 20\nIyy = 26\nIzz = 18\nscale = 1e-3", "cannot read 'scale"),
        ("Ixx = 1'200.5\nIyy = 1'300.5\nIzz = 900", "cannot read"),
        ("1'200 900", "cannot read"),
        ("x 20\nx 26\nz 10", "axis labels"),
        ("mass, roll, pitch\n20, 26, 10", "cannot read the heading"),
        (SOLIDWORKS + "require: damping-proof", "'require:', which looks like a key"),
        (FUSION + "Wheel: 3", "'Wheel:', which looks like a key"),
        (FORMS["urdf"] + "\nwheel: 3", "cannot read 'wheel: 3'"),
        ('<!DOCTYPE r [<!ENTITY a "20">]><inertia ixx="&a;" iyy="26" izz="10"/>', "not valid XML"),
        ('<inertia ixx="20" iyy="26" izz="10" ixy="1', "not valid XML"),
        (FORMS["urdf inertial"] * 2, "more than one inertia"),
        ('<inertial euler="0 90 0" diaginertia="20 26 10"/>', "cannot read 'euler'"),
        (FUSION[FUSION.index("Moment of Inertia at Origin") :], "not at the centre of mass"),
        (FUSION + FUSION.replace("2.000E+10", "3E+10"), "more than one Ixx"),
        (FORMS["urdf inertial"].replace('rpy="0 0 0"', 'rpy="0 ${pi/2} 0"'), "3 plain numbers"),
        ("Principal moments\nI1 = 1 I2 = 2 I3 = 2", "which axis"),
        ("100 kg m^2 120 g m^2 140 kg m^2", "names kg m.2 and g m.2"),
        ("[1 2 3] % converted from slug ft^2", "may or may not"),
        ("[1 2 3] % stone furlongs^2", "cannot tell the unit"),
        ("Moments (kg dm2) Ixx = 2 Iyy = 2 Izz = 2", "cannot tell the unit"),
        ("Moments (kg m^2 x 10^-3) Ixx = 2 Iyy = 2 Izz = 2", "factor"),
        ("Moments (in 1000 kg m^2) Ixx = 2 Iyy = 2 Izz = 2", "factor"),
        ("1 " * 20_000, "limit of 20,000"),
    ],
    ids=lambda value: value[:30],
)
def test_text_that_is_not_clear_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=f"inertia.*{cause}"):
        read(quoted(text))


@pytest.mark.parametrize(
    "after", ["wheel: 3", "Wheel: 3", "WHEEL: 3", "wheel : 3", "'wheel': 3", "# a\n\nwheel: 3 # b"]
)
def test_the_key_after_a_bare_paste_is_never_lost(after):
    assert read(f"inertia: {SOLIDWORKS.rpartition('One')[0]}{after}\n")[0].values["wheel"] == 3


@pytest.mark.parametrize("after", ["wheel 3", "wheel = 3", "wheel:3", "Min margin: 3"])
def test_a_slip_after_a_bare_paste_is_not_swallowed(after):
    with pytest.raises(InputError):
        read(f"inertia: {FUSION}{after}\n")


def test_a_top_takes_a_report_to_be_about_its_centre_of_mass():
    top = {"problem": "vertical-top", "mass": 1, "centre_of_mass": [0, 0, 1], "spin": 9}
    urdf = '<inertia ixx="2" ixy="0" ixz="0" iyy="2.5" iyz="0" izz="4"/>'
    assert analyse(top | {"inertia": urdf}).margin == analyse(top | {"inertia": [3, 3.5, 4]}).margin
    with pytest.raises(InputError, match="inertia_about: is pivot"):
        analyse(top | {"inertia": urdf, "inertia_about": "pivot"})
    with pytest.raises(InputError, match="not a tensor with products"):
        analyse(top | {"problem": "lagrange-top", "centre_of_mass": 1, "inertia": FORMS["urdf"]})


def test_the_schema_takes_named_terms_and_text():
    for inertia in ({"Ixx": "1 kg-m2", "iyy": 1, "IZZ": 1}, SOLIDWORKS, TENSOR.ravel().tolist()):
        jsonschema.validate({"inertia": inertia}, schema.of(KEYS))


SIZES = st.floats(1e-6, 1e9)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.tuples(*[SIZES] * 6), st.tuples(*[st.sampled_from([-1, 0, 1])] * 3), st.sampled_from(list(WAYS)))
def test_whatever_numpy_prints_is_read_back(sizes, signs, way):
    xx, yy, zz, xy, xz, yz = np.array(sizes) * (1, 1, 1, *signs)
    matrix = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    with np.printoptions(floatmode="unique"):
        texts = [str(matrix), repr(matrix), str(matrix.ravel())]
    texts.append("\n".join("\t".join(f"{value:.17E}" for value in row) for row in matrix))
    texts.append(" ".join(f"I{'xyz'[i]}{'xyz'[j]} = {value}" for (i, j), value in np.ndenumerate(matrix)))
    for text in texts:
        assert tensor(WAYS[way](text)) == pytest.approx(matrix, rel=1e-15)


def test_damaged_text_is_refused_or_gives_only_numbers_that_it_holds():
    dice, read_anyway = random.Random(1), 0
    pieces = [*" \t\n,;:=[](){}<>\"'#%*/-+.e0", "Ixx", "kg", "inertia:", "- ", "\\"]
    for _ in range(1500):
        text = FORMS[dice.choice(list(FORMS))]
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(text) + 1)
            text = text[:at] + dice.choice(["", dice.choice(pieces)]) + text[at + dice.choice([0, 0, 1, 5]) :]
        try:
            found = tensor(WAYS[dice.choice(list(WAYS))](text))
        except (InputError, KeyError):  # damage may leave no inertia at all
            continue
        read_anyway += 1
        digits = {re.sub(r"\D", "", number).strip("0")[:6] for number in re.findall(r"\d*\.?\d+", text)}
        if "*" not in text and "/" not in text:
            assert {re.sub(r"\D", "", f"{abs(x):.12e}"[:14]).strip("0")[:6] for x in found.ravel() if x} <= digits, text
    assert read_anyway > 100
