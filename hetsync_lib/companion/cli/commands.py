"""The subcommands and their arguments. Jupyter is imported only by those that use it, to start fast."""

from pathlib import Path

import click

from . import sources
from .parameters import checked_inputs, choose_values, declared_parameters
from .staging import interruptible
from .terminal import printable, say, tolerate_any_encoding


class _Commands(click.Group):
    """Makes the output safe for every subcommand, including its refusals, which quote files and names."""

    def invoke(self, ctx: click.Context) -> object:
        tolerate_any_encoding()
        try:
            return super().invoke(ctx)
        except click.UsageError:  # click's own, which come with its usage line
            raise
        except click.ClickException as refusal:
            raise click.ClickException(printable(refusal.message)) from refusal


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hetsync")
def main() -> None:
    """Rerun, explore and build the companion on synchronization of heterogeneous oscillator networks."""


@main.command()
@click.option("--all", "execute_all", is_flag=True, help="Execute every notebook, changed or not.")
def book(execute_all: bool) -> None:
    """Execute the notebooks that changed and build the book in _build/html."""
    from .book import build_book

    with interruptible("Interrupted. Any earlier book is untouched."):
        page = build_book(sources.lay_out(sources.EVERYTHING), execute_all=execute_all)
    say(f"The book is at {sources.shown(page)}")


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("options", nargs=-1, type=click.UNPROCESSED)
def lab(options: tuple[str, ...]) -> None:
    """Open the notebooks in JupyterLab.

    OPTIONS go to JupyterLab, for instance --no-browser or --port 8890.
    """
    from .lab import open_lab

    open_lab(sources.lay_out(["notebooks", "book"]), options)  # the chapters link to the book's pages


@main.command()
@click.argument("notebook")
@click.option("-p", "--parameter", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="Set one.")
@click.option(
    "-f",
    "--parameters-file",
    "file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Read parameters from YAML; -p overrides them.",
)
def run(notebook: str, pairs: tuple[tuple[str, str], ...], file: Path | None) -> None:
    """Rerun a notebook with other parameters.

    NOTEBOOK is a number (02), a name (frequency_mismatches) or the path of an .ipynb file.
    """
    path = sources.find_notebook(notebook)
    values = checked_inputs(path, choose_values(path, pairs, file))
    if path in sources.chapters():
        path = sources.lay_out(["notebooks"]) / "notebooks" / path.name

    with interruptible("Interrupted. Earlier results are untouched."):
        from .run import run_notebook

        saved, files = run_notebook(path, values)
    say(f"Notebook: {sources.shown(saved)}")
    if files:
        say("Figures and data:")
    for name in files:
        say(f"  {sources.shown(name)}")


@main.command("list")
@click.argument("notebook", required=False)
def list_notebooks(notebook: str | None) -> None:
    """Show the notebooks, or one, with their parameters."""
    paths = [sources.find_notebook(notebook)] if notebook else sources.chapters()
    for path in paths:
        say(path.stem, bold=True)
        parameters = declared_parameters(path)
        if not parameters:
            say("  (no parameters)")
        for name, parameter in parameters.items():
            assignment = f"{name} = {parameter.source}"
            say(f"  {assignment:<30}  {parameter.help}".rstrip())
        say()
