"""Stage 4: how the table is laid out, and its entries."""
