"""damquake record: single accelerograms, and suites without a study."""

import typer

from damquake_services.cli.commands.record.matching import match
from damquake_services.cli.commands.record.measuring import convert, measures, spectrum
from damquake_services.cli.commands.record.selecting import select


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Measure, convert, select and match accelerograms.\n\n"
        "Example: damquake record spectrum motion.AT2 --periods 0.2,1",
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    for command in (spectrum, measures, convert, match, select):
        group.command()(command)
    app.add_typer(group, name="record")
