"""Help: the commands in groups, and an example at the end of each."""

import inspect
import textwrap
from typing import TYPE_CHECKING

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from stabcalc.cli.streams import emit
from stabcalc.engine import registry

if TYPE_CHECKING:  # typer's own copy of click, which its older versions lack
    from typer._click import Context, HelpFormatter, Parameter

_STARTERS = ("init", "schema")


def _show(ctx: "Context", option: "Parameter", asked: bool) -> None:
    if asked and not ctx.resilient_parsing:
        emit(ctx.get_help() + "\n")
        raise typer.Exit()


def _through_our_streams(option: TyperOption | None) -> TyperOption | None:
    """Send help through `emit`, so that it handles a closed pipe or a code page as any other output does."""
    if option:
        option.callback = _show
    return option


def parts_of(docstring: str | None) -> tuple[str, str]:
    """A command's description, and its example: the lines after a `\\b`."""
    description, _, example = inspect.cleandoc(docstring or "").rpartition("\b")
    return description.strip(), textwrap.dedent(example).strip()


def _write_block(formatter: "HelpFormatter", title: str, text: str) -> None:
    formatter.write(f"\n{title}:\n{textwrap.indent(text.rstrip(), '  ')}\n")


class Command(TyperCommand):
    """A command whose epilog is an example, printed as it was written."""

    def get_help_option(self, ctx: "Context") -> TyperOption | None:
        return _through_our_streams(super().get_help_option(ctx))

    def format_epilog(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        _write_block(formatter, "Example", self.epilog or "")


class ProblemCommand(Command):
    """A problem's command, whose help lists its models and a first file. The problem loads only for that help."""

    def format_epilog(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        name = self.name or ""
        problem = registry.load(name)
        with formatter.section(f"Models (the `{problem.selector}` key; `init --model M` starts one)"):
            formatter.write_dl([(name, model.keys.meaning) for name, model in problem.models.items()])
        _write_block(formatter, "A file to start from", problem.template(name, next(iter(problem.models))))
        super().format_epilog(ctx, formatter)


class Application(TyperGroup):
    def get_help_option(self, ctx: "Context") -> TyperOption | None:
        return _through_our_streams(super().get_help_option(ctx))

    def format_commands(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        groups = {
            "Problems": list(registry.PROBLEMS),
            "Studies, of any problem": [name for name in self.commands if name not in (*registry.PROBLEMS, *_STARTERS)],
            "Writing a file": list(_STARTERS),
        }
        for title, names in groups.items():
            with formatter.section(title):
                formatter.write_dl([(name, self.commands[name].short_help or "") for name in names])

    def format_epilog(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        _write_block(formatter, "Example", self.epilog or "")
