"""Runs a command, so that a function can be compared with it."""

import csv

import numpy as np
from typer.testing import CliRunner

from damquake_services.cli.main import build_app

# The commands print eight digits.
PRINTED = 1e-7


def run(*words):
    return CliRunner().invoke(build_app(), list(map(str, words)), catch_exceptions=False)


def column(done, heading):
    return np.array([float(row[heading]) for row in csv.DictReader(done.stdout.splitlines())])


def warnings_of(done):
    told = (line.partition(": ") for line in done.stderr.splitlines())
    return {message for kind, _, message in told if kind in ("warning", "error")}


def messages_of(result):
    return {notice.message for notice in result.notices}


def codes_of(result):
    return [notice.code for notice in result.notices]


def saved(path, **columns):
    rows = (",".join(map(repr, map(float, row))) for row in zip(*columns.values(), strict=True))
    path.write_text("\n".join([",".join(columns), *rows]))
    return path
