import io
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from stabcalc import analyse
from stabcalc.model.sketch import Shape, Sketch
from stabcalc.report.figures import sketches
from stabcalc.report.figures.query import query_figure
from tests.examples import EXAMPLES

CRAFT = Sketch(
    axes=("x1", "x2", "x3"),
    shapes=(
        Shape(label="hub", form="point", at=(0, 0, 0)),
        Shape(label="wire $x^$", form="rod", at=(0.5, 0, 0.1), to=(20, 3, -4)),
        Shape(label="tank", form="sphere", at=(0, -0.4, 0.2), radius=0.2),
        Shape(label="wheel", form="arrow", at=(0, 0, 0), to=(0, 0, 700)),
    ),
)


@pytest.mark.parametrize("example", ["themis", "twin-stars", "trojan-dust", "l4-with-drag", "locked-moon"])
def test_every_mode_is_marked_where_it_lies_and_within_the_axes(example):
    result, axes = analyse(EXAMPLES[example]), Figure().add_subplot()
    assert result.plot(axes) is axes
    marked = {line.get_label(): set(map(tuple, line.get_xydata())) for line in axes.lines}
    for root in result.eigenvalues:
        places = marked["grows" if root.re > 0 else "decays" if root.re < 0 else "steady"]
        assert any(place == pytest.approx((root.re, abs(root.im)), rel=1e-8, abs=0) for place in places)
        assert axes.viewLim.contains(root.re, abs(root.im))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_the_figure_is_written_beside_the_answer_even_of_a_design_that_fails(cli, tmp_path, suffix, start):
    call = ("two-centre-orbit", EXAMPLES["twin-stars"], "--json", "--require", "stable")
    outcome = cli(*call, "--plot", tmp_path / f"a.{suffix}")
    assert (outcome.code, outcome.out) == (1, cli(*call).out)
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_a_file_that_is_no_figure_is_refused(cli, tmp_path):
    assert cli("satellite-spin", EXAMPLES["explorer-1"], "--plot", tmp_path / "a.yaml").refuses("--plot", ".png")
    assert list(tmp_path.iterdir()) == []


def test_a_design_with_no_spectrum_is_drawn_and_says_so(cli, tmp_path):
    assert cli("flexible-spacecraft", EXAMPLES["six-booms-and-tank"], "--plot", tmp_path / "a.svg").code == 0
    assert cli("flexible-spacecraft", EXAMPLES["themis"], "--plot", tmp_path / "b.svg").code == 0
    assert ["no spectrum" in (tmp_path / name).read_text("utf-8") for name in ("a.svg", "b.svg")] == [True, False]


def test_each_view_shows_a_rod_between_its_own_ends():
    for view, ends in zip(
        sketches.VIEWS, ([[0.5, 0], [20, 3]], [[0.5, 0.1], [20, -4]], [[0, 0.1], [3, -4]]), strict=True
    ):
        axes = Figure().add_subplot()
        sketches.draw_view(CRAFT, view, 25, axes)
        [rod] = [line.get_xydata() for line in axes.lines if len(line.get_xydata()) == 2]
        assert np.array_equal(rod, ends)
        assert (axes.get_xlabel(), axes.get_ylabel()) == tuple(f"x{axis + 1} (m)" for axis in view)


def test_long_wires_get_a_close_up_of_the_body_and_an_arrow_sets_no_scale():
    whole, close = sketches.reaches(CRAFT)
    assert 20 < whole < 30
    assert 0.6 < close < 1


def test_the_key_names_every_part_as_it_was_written():
    file = io.BytesIO()
    query_figure(analyse(EXAMPLES["themis"]), CRAFT, file, "svg")
    words = "".join(ElementTree.fromstring(file.getvalue()).itertext())
    assert all(shape.label in words for shape in CRAFT.shapes)
