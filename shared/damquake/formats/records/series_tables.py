"""The series behind an accelerogram's plots, as CSV."""

from damquake.formats.csv_text import csv_text
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import fourier_amplitude, husid


def time_series_csv(record: Accelerogram) -> str:
    motion = (record.acceleration_g, record.velocity_cm_s, record.displacement_cm)
    rows = zip(record.time_s, *motion, husid(record), strict=True)
    return csv_text("time_s,acceleration_g,velocity_cm_s,displacement_cm,husid", rows)


def fourier_csv(record: Accelerogram) -> str:
    return csv_text("frequency_hz,amplitude_cm_s", zip(*fourier_amplitude(record), strict=True))
