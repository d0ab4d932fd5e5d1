"""The USACE note's tables between their columns, where a misplaced column would show."""

import pytest

from damquake.analyses.standard_spectra.spectrum import standard_spectrum


def test_site_coefficients_are_linear_from_the_first_columns_of_tables_2_and_3():
    spectrum = standard_spectrum(0.375, 0.15, "E")
    assert (spectrum.fa, spectrum.fv) == pytest.approx(((2.5 + 1.7) / 2, (3.5 + 3.2) / 2))


def test_damping_coefficients_are_linear_from_the_first_row_of_table_4():
    spectrum = standard_spectrum(1, 0.4, "B", damping_percent=2.5)
    assert (spectrum.bs, spectrum.b1) == pytest.approx((0.835, 0.835))


def test_the_vertical_factor_is_linear_up_to_the_last_row_of_table_5():
    spectra = [standard_spectrum(1, 0.4, "B", distance_km=km) for km in (32.5, 40)]
    assert [spectrum.vertical_factor for spectrum in spectra] == pytest.approx([0.755, 0.67])


def test_without_a_distance_the_vertical_factor_is_that_of_25_km():
    assert standard_spectrum(1, 0.4, "B").vertical_factor == pytest.approx(0.84)
