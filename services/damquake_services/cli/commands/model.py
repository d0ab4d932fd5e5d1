"""damquake model: published source models."""

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    model = typer.Typer(
        help="Published source models.\n\nExample: damquake model pack nshm-cous-2018",
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    model.command()(pack)
    app.add_typer(model, name="model")


def pack(
    folder: Annotated[Path, typer.Argument(help="A USGS model folder, or the folder of several.")],
    out: Annotated[Path | None, typer.Option(help="A file for the packed model.")] = None,
) -> None:
    """Parse a USGS model, keep it in the cache, and print the digest that studies can name it by.

    Example: damquake model pack nshm-cous-2018 --out nshm-2018.model
    """
    from damquake.formats.model_cache import cached_model
    from damquake.formats.usgs.folder import keep_model

    digest = keep_model(folder)
    if out is not None:
        if (content := cached_model(digest)) is None:
            raise OSError("the model went missing from the cache. Run the command again.")
        out.write_bytes(content)
    print(digest)
