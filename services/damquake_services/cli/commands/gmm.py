"""damquake gmm list and damquake gmm eval."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        help="List and evaluate ground-motion models.\n\nExample: damquake gmm list",
    )
    group.command("list")(list_models)
    group.command("eval")(evaluate)
    app.add_typer(group, name="gmm")


def list_models(
    model: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="One model to describe in full.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="As Markdown tables.")] = False,
) -> None:
    """List the models on offer, or describe one with its inputs and options.

    Example: damquake gmm list ASK14
    """
    from damquake.calculations.gmm_choice import choice_of
    from damquake.formats import gmm_listing
    from damquake.gmm import registry
    from damquake.model.gmm_choices import build

    if model is None:
        declarations = tuple(offered.declaration for offered in registry.available())
    else:
        declarations = (build(choice_of(model)).declaration,)
    if markdown:
        print(gmm_listing.markdown(declarations))
    else:
        print(gmm_listing.described(declarations[0]) if model else gmm_listing.plain(declarations))


def evaluate(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL", help="A name, as ASK14 or ASK14@1, or a YAML file of one GMM choice."
        ),
    ],
    scenarios: Annotated[Path, typer.Option(metavar="CSV", help="One scenario in each row.")],
    imts: Annotated[str, typer.Option(metavar="LIST", help='The measures, as "PGA,SA(1.0)".')],
    option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="An option; may be repeated.")
    ] = None,
    branches: Annotated[
        bool, typer.Option("--branches", help="Give each branch with its weight.")
    ] = False,
) -> None:
    """Print row,imt,ln_median,sigma, in g (PGV in cm/s). Rows count from 0.

    A model with branches gives the weighted mean of its medians, and of its sigmas.

    Example: damquake gmm eval BSSA14 --scenarios scenarios.csv --imts "PGA,SA(1.0)"
    """
    from damquake.calculations.gmm_choice import choice_of
    from damquake.calculations.gmm_table import evaluate_file
    from damquake.imt import parse_list

    choice = choice_of(model, _options_by_key(option or []))
    text, notices = evaluate_file(choice, scenarios, parse_list(imts), by_branch=branches)
    for notice in notices:
        print(f"warning: {notice.message}", file=sys.stderr)
    sys.stdout.write(text)


def _options_by_key(texts: list[str]) -> dict[str, str]:
    options: dict[str, str] = {}
    for text in texts:
        key, equals, value = map(str.strip, text.partition("="))
        if not equals or key in options:
            raise InputError(f"write '{text}' as key=value, once for each key.", key="--option")
        options[key] = value
    return options
