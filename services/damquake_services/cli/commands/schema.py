"""damquake schema."""

from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(schema)


def schema(
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print a reference of every key instead.")
    ] = False,
) -> None:
    """Print the JSON Schema of a study file, with which an editor can check and complete it.

    Example: damquake schema > study.schema.json
    """
    from damquake.reading.study_reference import study_reference
    from damquake.reading.study_schema import study_schema, study_schema_text

    text = study_reference(study_schema()) if markdown else study_schema_text()
    typer.echo(text.encode(), nl=False)  # UTF-8, whatever the console's code page.
