"""A catalogue gives the events of its plain twin, or is refused by name."""

import numpy as np
import pytest

from damquake.analyses.catalogues.cleaning import Sieve
from damquake.analyses.catalogues.inputs import attach
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.errors import InputError
from damquake.formats.text import recording_notes
from tests.analyses.catalogues.synthetic import section
from tests.formats.support import write

# Two earthquakes at one place, 17 hours apart.
TIMED = "\n1970,1,15,3,10,5,32.9,38.1,4.35\n1970,1,15,20,10,7,32.9,38.1,4.35"
SECONDS_INTO_1970 = [14 * 86400 + 3 * 3600 + 605, 14 * 86400 + 20 * 3600 + 607]


@pytest.fixture
def read(tmp_path):
    return lambda text, **given: attach(write(tmp_path, "events.csv", text), given)


def cleaned(events):
    sieve = Sieve(CatalogueSection.model_validate(section({}) | {"events": events}))
    sieve.clean()
    return sieve


@pytest.mark.parametrize(
    "headings",
    [
        "year,month,day,hour,minute,second",
        "Year,Mo,Da,Ho,Mi,Se",
        "Y,M,D,H,M,S",
        "YYYY,MM,DD,HH,MM,SS",
        "Yr,Mn,Dy,Hr,Mn,Sc",
        "Year,Mth,Day,Hours,Minutes,Seconds",
    ],
)
def test_short_headings_of_the_time(read, headings):
    events = read(f"{headings},Lon,Lat,Mw{TIMED}")
    assert (events["year"] - 1970) * 365 * 86400 == pytest.approx(SECONDS_INTO_1970, abs=0.01)
    assert len(cleaned(events).events) == 2


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"Year,Month,Day,Std,Min,Sec,Lon,Lat,Mw{TIMED}", "'Std'"),
        (f"Year,Month,Day,Saat,Dakika,Saniye,Lon,Lat,Mw{TIMED}", "'Saat'"),
        (f"Year,Monat,Tag,Std,Mn.,Sek,Lon,Lat,Mw{TIMED}", "'Monat'"),
        (f"Year,Month,Day,Hour,Dakika,Saniye,Lon,Lat,Mw{TIMED}", "'Dakika'"),
        ("Date,Lon,Lat,Mw,Heure\n1970-01-15,32.9,38.1,4.3,03:10:05", "'Heure'"),
        ("Date,Lon,Lat,Mw,HHMMSS\n1970-01-15,32.9,38.1,4.3,31005", "'HHMMSS'"),
        ("Date,Tm,Lon,Lat,Mw\n1970-01-15,0310,32.9,38.1,4.3", "'Tm'"),
        ("Date,Hour,Min,Half,Lon,Lat,Mw\n1970-01-15,3,10,PM,32.9,38.1,4.3", "'Half'"),
        ("Year,Month,Jour,Time,Lon,Lat,Mw\n1970,1,15,03:10,32.9,38.1,4.3", "'Jour'"),
        ("date,lon,lat,mw,Mj\n1970-01-15,32.9,38.1,0,5.2", "under 'Mj'"),
        ("Year,DOY,Lon,Lat,Mw\n1970,200,32.9,38.1,4.3", "'DOY'"),
        ("Year,Day,Lon,Lat,Mw\n1970,20,32.9,38.1,4.3", "no column month"),
        ("date,lon,lat,mag,MagTyp\n1970-01-15,32.9,38.1,4.3,mb", "mean mag_type"),
        ("date,lon,lat,mag,Tipo\n1970-01-15,32.9,38.1,4.3,mb", "mean mag_type"),
        ("date,lon,lat,mb,Mw_GCMT\n1970-01-15,32.9,38.1,4.3,4.9", "mean mw"),
        ("date,lon,lat,mw,Art\n1970-01-15,32.9,38.1,4.3,quarry blast", "Head it event_type"),
        ("Magnitudes are mb\ndate,lon,lat,mag\n1970-01-15,32.9,38.1,4.3", "speaks of 'mb'"),
        ("Depths in miles\ndate,lon,lat,mw,depth\n1970-01-15,32.9,38.1,4.3,9", "mentions mi,"),
    ],
)
def test_what_may_change_the_events_and_is_not_understood_is_refused(read, text, named):
    with pytest.raises(InputError, match=named):
        read(text)


def test_events_with_only_a_date_that_seem_listed_twice_are_told_of(read):
    row = "\n1972-03-15,32.9,38.1,4.35"
    assert cleaned(read(f"date,lon,lat,mw{row}{row}")).untimed_twice == 1
    timed = row.replace("15,", "15 03:10,")
    assert cleaned(read(f"date,lon,lat,mw{timed}{timed}")).untimed_twice == 0


@pytest.mark.parametrize("mark", ["0.0", "-1", "-9", "-9.9", "-99", "9.99", "99.9", "-999"])
@pytest.mark.parametrize("preferred", ["mw", "mag"])
def test_a_magnitude_that_was_not_determined_gives_way_to_the_next_scale(read, mark, preferred):
    text = f"date,lon,lat,ml,{preferred}\n1970-01-15,33,38,5.3,{mark}\n1970-03-16,34,38,4.2,4.4"
    with recording_notes() as notes:
        events = read(text)
    assert (list(events["mag"]), events["mag_type"][0]) == ([5.3, 4.4], "ml")
    assert "not determined" in notes[0]


def test_the_study_s_scale_is_that_of_mag_alone(read):
    events = read("date,lon,lat,ml,mag\n1970-01-15,33,38,5.3,\n1971-01-01,34,38,,4", mag_type="mb")
    assert events["mag_type"] == ["ml", "mb"]


def test_a_lone_magnitude_of_zero_is_counted_as_none(read):
    events = read("date,lon,lat,mag\n1970-01-15,33,38,0\n1970-03-16,34,38,4.4")
    assert (list(events["mag"]), events["rows_without_mag"]) == ([4.4], 1)
    assert "catalogue-no-magnitude" in [notice.code for notice in cleaned(events).notices]


@pytest.mark.parametrize(
    "row",
    [
        "1971,1,0,0,4.4",
        "1971,1,-99,38,4.4",
        "1971,1,33,-9,4.4",
        "1971,1,33,38,9.99",
        "0,1,33,38,4.4",
        "-999,1,33,38,4.4",
        "71,1,33,38,4.4",
    ],
)
def test_a_mark_for_the_place_the_year_or_the_only_magnitude_is_refused(read, row):
    with pytest.raises(InputError) as caught:
        read(f"year,month,lon,lat,mag\n1970,1,33.5,38.5,5\n{row}")
    assert caught.value.problems[0].line == 3


def test_a_mark_for_the_depth_or_the_hour_is_not_known(read):
    events = read(
        "year,month,day,hour,lon,lat,mw,depth\n1970,1,1,-9,33,38,5,-999\n1971,1,1,99,33,38,5,99.9\n"
        "1972,1,1,0,33,38,5,10"
    )
    assert list(events["year"]) == [1970, 1971, 1972]
    assert list(events["without_depth"]) == [0, 1]


def test_a_garbled_first_row_of_a_usgs_catalogue_is_no_title(read):
    row = "4.20 -118.0 36.5 5 2001 07 02 12 0 0. X\n"
    with pytest.raises(InputError, match="numbers of the others"):
        read("Title\n" + row.replace("4.20", "4.2O") + row)


def test_the_rate_counts_the_events_whose_mw_is_zero(read):
    """One earthquake of M 5 or more a year, of which a third have only ml."""
    mags = np.round(5 - np.log10((np.arange(50) + 0.5) / 50), 2)
    rows = [
        f"{1970 + n}-06-01,33,38,{mag},{0.0 if n % 3 == 0 else mag}" for n, mag in enumerate(mags)
    ]
    events = cleaned(read("\n".join(["date,lon,lat,ml,mw", *rows]))).events
    assert list(events.mag) == list(mags)
