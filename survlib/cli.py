"""The ``survlib`` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from survlib.core.errors import BuildError, FitError, InputError
from survlib.core.extras import MissingExtraError, require_extra

app = typer.Typer(
    help="Build the book Time to Event, and teach with it.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def book(
    out: Annotated[Path, typer.Option(help="The folder for the website.")] = Path("_build/html"),
    only: Annotated[
        list[str] | None,
        typer.Option(help="Preview one page, by chapter number or file name. May be repeated."),
    ] = None,
) -> None:
    """Execute every chapter and write the website."""
    require_extra("book", "jupyter_book")
    from survlib.book.build import build_site

    print("Running the chapters and their labs ...", flush=True)
    build_site(out, only or ())
    print(f"The book is built. Open {(out / 'index.html').resolve().as_uri()}")


@app.command()
def classroom(
    folder: Annotated[Path, typer.Argument(help="The folder for the notebooks.")] = Path("classroom"),
    launch: Annotated[bool, typer.Option(help="Start JupyterLab, or only write the notebooks.")] = True,
    port: Annotated[int | None, typer.Option(help="The port for JupyterLab.", min=1, max=65535)] = None,
    browser: Annotated[bool, typer.Option(help="Open JupyterLab in a browser.")] = True,
) -> None:
    """Write the chapters as notebooks and open them in JupyterLab. A changed notebook is never overwritten."""
    require_extra("classroom", "jupytext", "pybtex", *(["jupyterlab", "ipywidgets"] if launch else []))
    from survlib.book import classroom as room

    outcomes = room.write_notebooks(folder)
    for path, outcome in outcomes.items():
        print(f"{outcome:>10}  {path}")
    if "kept" in outcomes.values():
        print("Notebooks with changes were kept. For a fresh copy of one, rename it and run this again.")
    if launch:
        options = [*([f"--port={port}"] if port else []), *([] if browser else ["--no-browser"])]
        sys.stdout.flush()
        raise typer.Exit(room.launch(folder, next(iter(outcomes)), options))


def main() -> None:
    try:
        app(prog_name="survlib")
    except (InputError, FitError, BuildError, MissingExtraError) as error:
        sys.exit(f"survlib: {error}")
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        sys.exit(f"survlib: {where}{error.strerror or error}. Check the path, and that you may use it.")
