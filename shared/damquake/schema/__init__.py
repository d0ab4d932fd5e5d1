"""What all sections of a study are built from: uncertain values, keys, validation and limits."""
