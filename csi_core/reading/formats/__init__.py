"""Stage 2: bytes to cells, with a file or a folder for each format."""
