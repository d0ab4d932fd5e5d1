"""damquake gmm list and damquake gmm eval."""

import sys
from pathlib import Path
from typing import Annotated

import typer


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
    from damquake.formats import gmm_listing
    from damquake_services.cli.gmm_evaluation import choice_of
    from damquake_services.contracts.ground_motion import ListModelsRequest, ResolveModelRequest
    from damquake_services.local import LocalServices

    service = LocalServices().ground_motion
    if model is None:
        declarations = service.list_models(ListModelsRequest()).models
    else:
        declarations = (service.resolve_model(ResolveModelRequest(choice_of(model))).declaration,)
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
    from damquake.imt import parse_list
    from damquake_services.cli.gmm_evaluation import choice_of, evaluated
    from damquake_services.local import LocalServices

    choice = choice_of(model, option or [])
    service = LocalServices().ground_motion
    text, warnings = evaluated(service, choice, scenarios, parse_list(imts), branches)
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    sys.stdout.write(text)
