"""The sheets of each kind of workbook, with the empty space around far cells closed."""
