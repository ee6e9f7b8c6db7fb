"""`sweep` and `simulate`: the commands that draw, or write rows."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, nullcontext
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, progress_line, warn
from stabcalc.errors import InputError
from stabcalc.report.files import format_of, replacing

if TYPE_CHECKING:
    from stabcalc.report.rows import Columns
    from stabcalc.result import Result
    from stabcalc.studies.integrate import Trajectory
    from stabcalc.studies.simulate import Simulation
    from stabcalc.studies.sweep import Chunk, Sweep, Tally

_TEXT, _FIGURES = ("csv", "jsonl"), ("png", "svg", "pdf")
MOST_FIGURE_POINTS = 4_000_000

Output = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="OUT", help="A file ending in .csv, .jsonl, .npz, .png, .svg or .pdf."),
]
Format = Annotated[
    str | None,
    typer.Option(metavar="csv|jsonl", help="Print the rows instead.", autocompletion=options.completing(_TEXT)),
]


def output_format(output: str | None, format: str | None, json: bool) -> str:
    """Return the format of the rows or the figure, or an empty string if neither is asked for."""
    if format is None:
        return "" if output is None else format_of(output, (*_TEXT, "npz", *_FIGURES))
    if output is not None or json:
        rival = "--json" if json else "--output"
        raise InputError(f"sends the rows to standard output, so it cannot go with {rival}", "--format")
    return options.chosen("--format", format, _TEXT)


def _print(data: bytes) -> None:
    """Print the data, and stop the command if the reader has closed the pipe."""
    if not emit(data):
        raise typer.Exit()


def write_rows(chunks: Iterable["Columns"], format: str, file: BinaryIO | None) -> None:
    from stabcalc.report import rows

    if file:
        rows.write(chunks, format, file)
    else:
        rows.write_text(chunks, format, _print)


def _tallied(tally: "Tally", jobs: int | None) -> Iterator["Chunk"]:
    from stabcalc.studies import cores

    size = tally.sweep.grid.size
    with closing(tally.sweep.chunks(jobs or cores.usable())) as chunks, progress_line() as report:
        for chunk in chunks:
            report(chunk.stop / size, f"{chunk.stop:,} of {size:,} points")
            tally.add(chunk)
            yield chunk


def _gather(study: "Sweep", jobs: int | None, keep: Iterable[str]) -> "Tally":
    from stabcalc.studies.sweep import Tally

    tally = Tally(study, tuple(keep))
    deque(_tallied(tally, jobs), maxlen=0)
    return tally


def _sweep_rows(study: "Sweep", jobs: int | None, format: str, file: BinaryIO | None) -> "Tally":
    from stabcalc.studies.sweep import Tally

    tally = Tally(study)
    write_rows(map(study.rows, _tallied(tally, jobs)), format, file)
    return tally


def _sweep_figure(study: "Sweep", jobs: int | None, format: str, file: BinaryIO) -> "Tally":
    if (size := study.grid.size) > MOST_FIGURE_POINTS:
        raise InputError(f"{size:,} points is past the limit of {MOST_FIGURE_POINTS:,} for a figure", "--vary")
    tally = _gather(study, jobs, ["verdict", "margin", *(first.name for first in study.quantities[:1])])
    from stabcalc.report.figures import canvas, maps

    chart = maps.Chart(tally)
    with canvas.saved(chart.title, chart.size, file, format) as page:
        maps.draw(page, chart)
    return tally


def _drawn_in_text(study: "Sweep") -> list[str]:
    """Name the columns that a text plot needs: the verdicts, and along one key the first quantity too."""
    curve = len(study.grid.axes) == 1 and study.grid.size <= MOST_FIGURE_POINTS
    return ["verdict", *(first.name for first in study.quantities[:1] if curve)]


def sweep(
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LO:HI:N", help="A key, its range and its steps; add :log for a log axis.")
    ],
    file: options.File = None,
    quantity: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Map this quantity too, and find its best point. Repeat it for more."),
    ] = None,
    output: Output = None,
    format: Format = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=1024, metavar="N", help="Processes to use; every core if left out.")
    ] = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
) -> None:
    """Map the verdict, or any quantity, over one to three keys.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc sweep top.yaml --vary spin=0:60:60 --vary mass=0.01:1:20:log
      stabcalc sweep top.yaml --vary mass=0.01:1:50 --quantity critical_spin
    """
    kind = output_format(output, format, json)
    design, spans = options.load_varied(file, sets, phase, vary, "axis")
    from stabcalc.studies.grid import Axis
    from stabcalc.studies.sweep import plan

    study = plan(design, [Axis(span) for span in spans], quantity or ())
    with replacing(output, [file or ""]) if output else nullcontext() as target:
        if target and kind in _FIGURES:
            tally = _sweep_figure(study, jobs, kind, target)
        elif kind:
            tally = _sweep_rows(study, jobs, kind, target)
        else:
            tally = _gather(study, jobs, () if json else _drawn_in_text(study))
    for warning in tally.warnings():
        warn(warning)
    if json:
        emit_json(tally.counts())
    elif not format:
        from stabcalc.report import sweep_table, terminal

        emit(terminal.render(*(sweep_table.count_parts if output else sweep_table.map_parts)(tally)))


def _run_figure(simulation: "Simulation", result: "Result", path: "Trajectory", format: str, file: BinaryIO) -> None:
    from stabcalc.report.figures import canvas, runs

    portrait = runs.Portrait(simulation, result, path)
    with canvas.saved(portrait.title, portrait.size, file, format) as page:
        runs.draw(page, portrait)


def simulate(
    file: options.File = None,
    kick: Annotated[
        str | None, typer.Option(metavar="X", help="The disturbance, in radians or as a share: 1e-3, '2 deg'.")
    ] = None,
    duration: Annotated[str | None, typer.Option(metavar="T", help="How long to run: 60, '90 min'.")] = None,
    damping: Annotated[
        bool, typer.Option("--damping", help="Add an internal damper that keeps the angular momentum.")
    ] = False,
    release: Annotated[
        bool, typer.Option("--release", help="Start from the file's `release`, and not from a kick.")
    ] = False,
    output: Output = None,
    format: Format = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
) -> None:
    """Disturb the motion, integrate the full equations, and compare.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc simulate top.yaml --set spin=10
    """
    from stabcalc.engine import evaluate
    from stabcalc.studies import simulate as study

    kind, size = output_format(output, format, json), None if kick is None else study.read_kick(kick)
    solved = evaluate.solve(options.load(file, sets, phase))
    span = None if duration is None else study.read_duration(duration, solved.result.time_unit)
    with replacing(output, [file or ""]) if output else nullcontext() as target:
        with progress_line() as report:
            simulation, path = study.simulate(
                solved, size, span, damping, release=release, progress=lambda share: report(share, "Integrating")
            )
        if kind and not path:
            raise InputError("has no steady motion, so there is no trajectory to write", file=solved.design.file)
        if path and target and kind in _FIGURES:
            _run_figure(simulation, solved.result, path, kind, target)
        elif path and kind:
            write_rows([path.columns()], kind, target)
    if json:
        emit_json(simulation)
    elif not format:
        from stabcalc.report.simulation_table import simulation_parts
        from stabcalc.report.terminal import render

        emit(render(*simulation_parts(simulation, solved.result, path)))
