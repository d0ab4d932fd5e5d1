"""How a table is found in a file. Readers use formats.table."""
