"""damquake standard-spectrum."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError


def register(app: typer.Typer) -> None:
    app.command("standard-spectrum")(standard_spectrum)


def standard_spectrum(
    site_class: Annotated[str, typer.Option(metavar="A-E", help="The NEHRP site class.")],
    ss: Annotated[float | None, typer.Option(metavar="G", help="SA at 0.2 s on firm rock.")] = None,
    s1: Annotated[float | None, typer.Option(metavar="G", help="SA at 1 s on firm rock.")] = None,
    damping: Annotated[
        float, typer.Option(metavar="PERCENT", help="Damping, from 0.5 to 20.")
    ] = 5.0,
    distance_km: Annotated[
        float, typer.Option(metavar="R", help="Distance to the source, for the vertical spectrum.")
    ] = 25.0,
    periods: Annotated[
        str | None,
        typer.Option(metavar="LIST", help='Periods in s, as "0,0.2,1". The default is 0 to 4 s.'),
    ] = None,
    hazard: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Curves on rock, in place of --ss and --s1.")
    ] = None,
    return_period: Annotated[
        float | None,
        typer.Option(metavar="YEARS", help="The return period at which to read --hazard."),
    ] = None,
    site: Annotated[str | None, typer.Option(help="The site to take from --hazard.")] = None,
) -> None:
    """USACE standard horizontal and vertical spectra, as CSV. EPGA goes to standard error.

    Example: damquake standard-spectrum --ss 0.9 --s1 0.35 --site-class C --damping 6
    """
    from damquake.analyses.standard_spectra import spectrum as standard
    from damquake.formats.csv_text import csv_text

    if ss is not None and s1 is not None and (hazard, return_period, site) == (None, None, None):
        warnings: list[str] = []
    elif hazard is not None and return_period is not None and (ss, s1) == (None, None):
        ss, s1, warnings = _from_hazard(hazard, return_period, site)
    else:
        raise InputError("give --ss and --s1, or else --hazard and --return-period.")
    periods_s = None if periods is None else _numbers(periods)
    found = standard.standard_spectrum(ss, s1, site_class, damping, distance_km, periods_s)
    for warning in [*warnings, *standard.swap_warnings(ss, s1)]:
        print(f"warning: {warning}", file=sys.stderr)
    print(
        f"EPGA {found.epga_g:.4g} g; Ss {ss:.4g} g, S1 {s1:.4g} g, Fa {found.fa:.4g}, "
        f"Fv {found.fv:.4g}; T0 {found.t0_s:.4g} s, Ts {found.ts_s:.4g} s, Tsv {found.tsv_s:.4g} s",
        file=sys.stderr,
    )
    rows = zip(found.period_s, found.horizontal_g, found.vertical_g, strict=True)
    sys.stdout.write(csv_text("period_s,horizontal_g,vertical_g", rows))


def _numbers(text: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        message = f"'{text}' is not a list of periods. Write them in s, as 0,0.2,1."
        raise InputError(message, key="--periods") from None


def _from_hazard(path: Path, years: float, site: str | None) -> tuple[float, float, list[str]]:
    from damquake.analyses.standard_spectra.rock_motions import motions_from_hazard
    from damquake.formats.hazard_file import read_hazard_file

    if not 1 <= years <= 1e9:
        raise InputError(f"{years:g} is out of range. Give 1 year or more.", key="--return-period")
    hazard = read_hazard_file(path, site=site)
    try:
        [(_, ss_g, s1_g)], warnings = motions_from_hazard(hazard, [years])
    except InputError as error:
        raise InputError(str(error), file=str(path)) from None
    return ss_g, s1_g, warnings
