import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.gmm.expression import Expression
from damquake.model.ground_motion import GmmChoice
from damquake.reading.inputs import read_input
from tests.gmm.calls import evaluate, resolve

COEFFICIENTS = {
    "c1": -4.2427, "c2": 1.31, "c3": -0.0097, "c4": -0.0031, "c5": -1.3159,
    "c6": 0.0172, "c7": 1.0279, "c8": 0.1083, "s": 0.4424,
}  # fmt: skip
LECTURE = {
    "unit": "g",
    "logarithm": "ln",
    "log_median": "c1 + c2*mag + c3*mag^2 + c4*r + c5*ln(r + c6*exp(c7*mag)) + c8*ln(r)*far",
    "terms": {"far": "max(ln(r/100), 0)", "r": "rhyp_km"},
    "sigma": "s",
    "coefficients": {"PGA": COEFFICIENTS},
}
SIMPLE = {"unit": "g", "logarithm": "ln", "sigma": 0.5, "coefficients": {"PGA": {}}}


def power_law(mag, km):
    return 1e-3 * np.exp(mag) * np.asarray(km, float) ** -1.2


def table(**changes):
    distances = [2, 10, 200]
    rows = [{"imt": "PGA", "mag": m, "medians": list(power_law(m, distances))} for m in (5, 6, 8)]
    content = {"unit": "g", "distance": "rrup_km", "distances_km": distances, "rows": rows}
    return {"model": "Own", "table": content | {"sigma_ln": 0.6} | changes}


def formula(base=LECTURE, **changes):
    return {"model": "Own", "formula": base | changes}


def test_the_lecture_s_four_sources():
    found = evaluate(formula(), mag=[7, 5, 4.5, 6], rhyp_km=[86.29, 52.44, 37.42, 57.88]).motion
    assert np.exp(found.ln_median[0, 0]) == pytest.approx(
        [0.1365, 0.0340, 0.0306, 0.0884], abs=5e-5
    )
    assert np.all(found.sigma == 0.4424)


def test_a_formula_declares_what_it_reads_and_has_no_release():
    resolved = resolve(formula(valid_ranges={"mag": [4, 8]}))
    assert resolved.declaration.inputs == ("mag", "rhyp_km")
    assert resolved.gmm.release is None
    assert GmmChoice.model_validate_json(resolved.gmm.model_dump_json()) == resolved.gmm
    found = evaluate(resolved.gmm, mag=[3.9, 8, 8.1], rhyp_km=50)
    assert found.outside_valid_range.tolist() == [True, False, True]


def test_units_base_and_periods():
    choice = formula(
        unit="cm/s2", pgv_unit="m/s", logarithm="log10", log_median="a", terms={},
        sigma=None, tau=0.12, phi="0.16",
        coefficients={"SA(0.1)": {"a": 2}, "sa(1)": {"a": 1}, "PGV": {"a": -1}},
    )  # fmt: skip
    imts = ["SA(0.1)", f"SA({math.sqrt(0.1)})", "PGV"]
    found = evaluate(choice, imts, components=True, mag=6).motion
    assert np.exp(found.ln_median.ravel()) == pytest.approx(
        [100 / 980.665, 1000**0.5 / 980.665, 10]
    )
    assert found.sigma == pytest.approx(0.2 * math.log(10))
    assert found.tau == pytest.approx(0.12 * math.log(10))
    with pytest.raises(InputError, match=r"does not give SA\(2.0\)"):
        resolve(choice, ["SA(2.0)"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -9), ("2*x^2 + 1", 19), ("2^x^2", 512), ("x^-1", 1 / 3), ("8/x/2", 4 / 3),
        ("1 if 2 < x <= 3 else 5", 1), ("(1 < x < 2) + (x == 3) + (x != 3)", 1),
        ("(x > 1) - (x > 2)", 0), ("x > 5 or not x > 4 and x > 0", 1), ("min(5, x, 4)", 3),
        ("log10(100) + sin_deg(30)\n + abs(-x)", 5.5), ("9^9^9^9", math.inf),
    ],
)  # fmt: skip
def test_arithmetic(text, value):
    with np.errstate(over="ignore"):
        assert Expression(text)({"x": np.float64(3)}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')", "x.real", "x[0]", "'a'", "lambda: 1", "[x for x in x]", "(y := 1)",
        "x % 2", "1j", "ln(x, base=2)", "ln(*x)", "ln(1, 2)", "max(1)", "x is x", "2 x", "", "1,5",
        "x # + 1", "1e999", "\0", "(" * 1000 + "1" + ")" * 1000, "-" * 3000 + "1",
        "1+" * 3000 + "1", "[" + "-" * 900 + "1]",
    ],
    ids=lambda text: repr(text[:12]),
)  # fmt: skip
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(InputError):
        Expression(text)


@given(st.lists(st.sampled_from([*"x1.+-*/^(),<= ", "ln", "max", " if ", " else "]), max_size=12))
def test_any_text_is_refused_or_gives_a_number(pieces):
    try:
        expression = Expression("".join(pieces))
    except InputError:
        return
    with np.errstate(all="ignore"):
        assert expression(dict.fromkeys(expression.names, np.float64(2))).dtype == np.float64


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (formula(log_median="log(mag)"), "Write ln or log10"),
        (formula(sigma="s + rrup"), "Did you mean rrup_km"),
        (formula(sigma="0.5"), "no formula uses s"),
        (formula(terms={"far": "r", "r": "far"}), "in a circle"),
        (formula(terms={"mag": "1"}), "two meanings"),
        (formula(tau="0.3"), "either sigma"),
        (formula(coefficients={"PGA": COEFFICIENTS, "SA(1)": {"c1": 1}}), "has no coefficient c2"),
        (formula(coefficients={"SA(1)": COEFFICIENTS, "SA(1.0)": COEFFICIENTS}), "two rows"),
        (formula(coefficients={"PGV": COEFFICIENTS}), "pgv_unit"),
        (formula(SIMPLE, log_median="ln(150)"), "150 g for PGA"),
        (formula(unit="cm/s2"), r"gives 0\.000\d+ g for PGA at mag 6, rhyp_km 30"),
        (formula(SIMPLE, log_median="1", coefficients={"PGV": {}}, pgv_unit="m/s"), "272 cm/s"),
        (table(unit="cm/s2"), "Check its unit"),
        (formula() | {"release": 1}, "no release"),
        (formula(file="a.csv"), "does not open files"),
        (table(sigma_ln=None), "has no sigma"),
        (table(distances_km=[2, 200, 10]), "must rise"),
        (table(distances_km=[2, 10]), "needs 2 medians"),
        (table(rows=[{"imt": "PGA", "mag": 5, "medians": [300, 90, 2]}]), "table's unit"),
    ],
)
def test_mistakes_are_told(choice, message):
    with pytest.raises(ValidationError, match=message):
        GmmChoice.model_validate(choice)


@pytest.mark.parametrize(
    "changes",
    [
        {"log_median": "-ln(rjb_km)"},
        {"log_median": "-1 if sqrt(rjb_km - 1) > 1 else -2"},
        {"log_median": "-1", "sigma": "rjb_km / 100"},
    ],
)
def test_an_unsound_result_names_its_scenario(changes):
    rjb_km = np.append(np.full(50_000, 20.0), 0)
    with pytest.raises(InputError, match=r"Own gives .* for PGA at mag 6\.5, rjb_km 0\."):
        evaluate(formula(SIMPLE, **changes), mag=6.5, rjb_km=rjb_km)


def test_a_formula_has_no_default_depth():
    with pytest.raises(InputError, match="needs z1_km"):
        evaluate(formula(SIMPLE, log_median="-1 if z1_km > 1 else -2"), mag=6)


@given(st.floats(5, 8), st.floats(2, 200))
def test_a_table_of_a_power_law_gives_it_back(mag, km):
    found = evaluate(table(), mag=mag, rrup_km=km)
    assert np.exp(found.motion.ln_median.item()) == pytest.approx(power_law(mag, km))
    assert not found.outside_valid_range.any()


@pytest.mark.parametrize(
    ("mag", "km", "held", "continued"),
    [
        (4, 10, (5, 10), (4, 10)),
        (8.5, 10, (8, 10), (8.5, 10)),
        (6, 300, (6, 200), (6, 300)),
        (6, 0, (6, 2), (6, 2)),
    ],
)
def test_beyond_a_table_is_refused_or_flagged(mag, km, held, continued):
    with pytest.raises(InputError, match=f"a scenario has mag {mag}, rrup_km {km}"):
        evaluate(table(), mag=mag, rrup_km=km)
    for beyond, expected in (("hold", held), ("extrapolate", continued)):
        found = evaluate(table(beyond=beyond), mag=mag, rrup_km=km)
        assert np.exp(found.motion.ln_median.item()) == pytest.approx(power_law(*expected))
        assert found.outside_valid_range.all()


def test_a_table_from_zero_distance_with_its_own_sigmas():
    rows = [
        {"imt": "PGA", "mag": 7, "medians": [400, 100], "sigmas_ln": [0.4, 0.6]},
        {"imt": "PGA", "mag": 5, "medians": [100, 25], "sigmas_ln": 0.7},
    ]
    found = evaluate(table(unit="cm/s2", distances_km=[0, 10], rows=rows), mag=6, rrup_km=5).motion
    assert np.exp(found.ln_median.item()) == pytest.approx(100 / 980.665)
    assert found.sigma.item() == pytest.approx(0.6)


def read_choice(folder, choice, text):
    (folder / "own.csv").write_text(text)
    (folder / "study.yaml").write_text(
        json.dumps({"ground_motion": {"gmms": choice}, "hazard": {}})
    )
    return read_input(folder / "study.yaml").study.ground_motion[0].gmms[0]


def test_coefficients_from_a_file(tmp_path):
    given = {key: value for key, value in LECTURE.items() if key != "coefficients"}
    text = f"period_s,{','.join(COEFFICIENTS)}\n0,{','.join(map(str, COEFFICIENTS.values()))}\n"
    assert read_choice(tmp_path, formula(given, file="own.csv"), text) == GmmChoice(**formula())


def test_columns_that_are_not_read_are_named(tmp_path):
    def notes(choice, text):
        read_choice(tmp_path, choice, text)
        return " ".join(read_input(tmp_path / "study.yaml").study.notes)

    lines = [f"PGA,{m},{km},{981 * power_law(m, km)},0.7" for km in (3, 100) for m in (5, 7)]
    own = {"model": "Own", "table": {"file": "own.csv", "unit": "cm/s2", "sigma_ln": 0.6}}
    assert "'Std Dev'" in notes(own, "\n".join(["imt,mag,rjb_km,Median (cm/s2),Std Dev", *lines]))
    given = {"unit": "g", "logarithm": "ln", "sigma": 0.5, "log_median": "a", "file": "own.csv"}
    assert "'My remarks'" in notes(formula(given), "imt,a,My remarks\nPGA,-2,see table 2\n")


def test_a_table_from_a_file_in_any_order(tmp_path):
    choice = {"model": "Own", "table": {"file": "own.csv", "unit": "g"}}
    lines = [f"PGA,{m},{km},{power_law(m, km)},0.5" for km in (100, 3, 20) for m in (7, 5)]
    text = "\n".join(["imt,mag,rjb_km,median,sigma_ln", *lines])
    found = evaluate(read_choice(tmp_path, choice, text), mag=6.2, rjb_km=47).motion
    assert np.exp(found.ln_median.item()) == pytest.approx(power_law(6.2, 47))
    for faulty, message in (
        (text.rsplit("\n", 1)[0], "no row for PGA at magnitude 5 and 20 km"),
        (f"{text}\n{lines[0]}", "own.csv:8: repeats"),
        (text.replace("median", "Median (cm/s2)"), "Make them agree"),
        (text.replace("rjb_km", "distance"), "one column of distances"),
    ):
        with pytest.raises(InputError, match=message):
            read_choice(tmp_path, choice, faulty)
