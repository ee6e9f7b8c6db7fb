"""Rows of the speed table: bifurcation diagrams, and maps that follow one equilibrium to its end."""

from benchmarks.rows.row import FLOOR, Row, call, map_row


def rows(folder):
    diagram = call("branches", "lorenz", "--vary", "constants.rho=0.2:35")
    yield Row("`branches`, Lorenz's whole diagram", diagram, "the imports", FLOOR, 4, repeats=7)
    what = "`bead-on-wire`, followed to its pitchfork"
    yield map_row("bead-on-wire", "rate=1:15", "constants.R=0.05:0.5", side=100, limit=5, what=what)
