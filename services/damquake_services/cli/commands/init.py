"""damquake init."""

from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError

STARTER = """\
# A starter study. The site and its sources are made up: put in your own.
# `damquake check` finds mistakes; `damquake schema --markdown` lists every key.
title: Example Dam

# Degrees, with west and south negative; Vs30 in m/s. For a list: {file: sites.csv}
sites: {name: Example Dam, lon: -121.9, lat: 37.5, vs30: 760}

sources:
  - type: fault
    name: Valley fault
    trace: [[-122.2, 37.8], [-121.9, 37.3]]  # [lon, lat] points
    dip: 90
    bottom_km: 12
    rake: 180  # Strike slip; 90 is reverse, -90 normal.
    recurrence:
      type: characteristic
      b: 0.9
      char_mag: 6.9
      slip_rate_mm_yr: {2: 0.2, 4: 0.6, 6: 0.2}  # Alternatives, as value: weight.
  - type: area
    name: Background
    border: [[-122.7, 36.9], [-121.1, 36.9], [-121.1, 38.1], [-122.7, 38.1]]
    bottom_km: 15
    depths: {depth_km: 8}
    mechanisms: {rake: 0, dip: 90}
    recurrence: {type: exponential, b: 0.9, max_mag: 6.5, annual_rate: 0.05}  # Of M 5 or more.

ground_motion:  # `damquake gmm list` shows the models.
  gmms: {ASK14: 0.25, BSSA14: 0.25, CB14: 0.25, CY14: 0.25}

# A section that is absent is not run. {} takes its defaults.
hazard:
  return_periods_yr: [475, 2475, 10000]
# deaggregation: {}
"""


def register(app: typer.Typer) -> None:
    app.command()(init)


def init(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")] = Path(
        "study.yaml"
    ),
) -> None:
    """Write a commented study to start from.

    Example: damquake init my-dam.yaml
    """
    if path.is_dir():
        path /= "study.yaml"
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("a study is YAML. End the name in .yaml.", file=str(path))
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(STARTER)
    except FileExistsError:
        raise InputError("exists already. Name another file.", file=str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}.", file=str(path)) from None
    shown = f'"{path}"' if " " in str(path) else path
    print(f"Wrote {path}. Run it with: damquake run {shown} --out results")
