"""Stage 3: where the table is among the cells, and whether it has a header."""
