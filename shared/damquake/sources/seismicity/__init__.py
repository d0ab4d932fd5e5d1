"""From a catalogue of earthquakes to rates in magnitude and in space."""
