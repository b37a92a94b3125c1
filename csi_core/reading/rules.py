"""Rules that choose rows by a column's values, written COLUMN=A,B."""

import csv
from collections.abc import Collection, Iterable, Mapping


def rule_texts(given: object) -> tuple[str, ...]:
    """From one rule, several, or a mapping of columns to values. Raises ValueError."""
    if isinstance(given, Mapping):
        return tuple(rule_text(str(column), values) for column, values in given.items())
    texts = list(given) if isinstance(given, list | tuple) else [given]
    for text in texts:
        if not isinstance(text, str) or not text.partition("=")[0].strip() or "=" not in text:
            raise ValueError(text)
    return tuple(map(str, texts))


def rule_text(column: str, values: object) -> str:
    if isinstance(values, Collection) and not isinstance(values, str) and not len(values):
        raise ValueError(column)
    return f"{_quoted(column, '=')}={list_text(values)}"


def list_text(values: object) -> str:
    """From one value or several."""
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    texts = ["" if value is None else str(value) for value in several]
    is_set = isinstance(values, set | frozenset)
    return ",".join(_quoted(text, ",") for text in (sorted(texts) if is_set else texts))


def parsed(rule: str) -> tuple[str, list[str]]:
    """The column and its values. Quotes protect a comma or an equals sign, as in a CSV file."""
    column, _, rest = rule.partition("=")
    if rule.startswith('"') and '"=' in rule:
        column, _, rest = rule[1:].partition('"=')
        column = column.replace('""', '"')
    return column.strip(), listed_values(rest)


def listed_values(text: str) -> list[str]:
    try:
        values = next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error:  # a line end outside quotes
        values = text.split(",")
    return [value.strip() for value in values or [""]]


def _quoted(text: str, separator: str) -> str:
    needs_quotes = any(mark in text for mark in (separator, '"', "\n"))
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text
