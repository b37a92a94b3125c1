"""Results as plain values, and the rule by which a later version keeps to a recorded one."""

import csv
import io
import json
import math
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from csi_core.cli import main

HERE = Path(__file__).parent
PROSE = {
    "verdict",
    "notes",
    "threshold_reason",
    "reason",
    "warnings",
    "assumed",
    "headline",
    "doubts",
}


def recording(case):
    return HERE / "recorded" / f"{case}.json"


def recorded(case):
    return json.loads(recording(case).read_text(encoding="utf-8"))


def printed(*arguments):
    out, errors = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(errors), suppress(SystemExit):  # --help exits
        assert main([str(argument) for argument in arguments]) == 0, errors.getvalue()
    return out.getvalue()


def columns(frame):
    """The index counts only where it has a name."""
    flat = frame.reset_index(drop=frame.index.name is None).astype(object)
    return flat.where(flat.notna(), None).to_dict("list")


def csv_columns(text):
    def value(cell):
        with suppress(ValueError):
            return float(cell)
        return cell

    rows = csv.reader(io.StringIO(text))
    return {name: list(map(value, cells)) for name, *cells in zip(*rows, strict=True)}


def breaches(old, new, path=()):
    """Where `new` departs from `old`. Keys may follow the old ones, as may a new metric's rows."""
    where = "/".join(map(str, path))
    if path and path[-1] in PROSE:
        if type(new) is not type(old):
            yield f"{where}: {type(old).__name__} became {type(new).__name__}"
        elif isinstance(old, dict):
            yield from (f"{where}: {label} is gone" for label in old.keys() - new.keys())
    elif isinstance(old, dict) and isinstance(new, dict):
        if list(new)[: len(old)] != list(old):
            yield f"{where}: the keys {list(old)} became {list(new)}"
        for key in filter(new.__contains__, old):
            yield from breaches(old[key], new[key], (*path, key))
    elif isinstance(old, list) and isinstance(new, list):
        if len(new) < len(old) or (len(new) > len(old) and "differences" not in path):
            yield f"{where}: {len(old)} entries became {len(new)}"
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from breaches(*pair, (*path, index))
    elif not _same(old, new):
        yield f"{where}: {old!r} became {new!r}"


def _same(old, new):
    if isinstance(old, float) and type(new) in (int, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-14)  # rounding noise about zero
    return type(old) is type(new) and old == new
