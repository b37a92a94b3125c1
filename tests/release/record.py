"""Record what the release gives.

To record cases again after a wrong result is corrected (the commit then says why):

    python -m tests.release.record compare-time python-time

To record everything, saved comparisons included, from a checkout of the release 058d42f:

    PYTHONPATH=RELEASE:. python -P -m tests.release.record --release

The files in data/ are invented.
"""

import json
import sys
from pathlib import Path

import csi_core
from tests.release.cases import CASES, RATINGS, SAVED, saved_file
from tests.release.pinning import recording
from tests.release.surface import SURFACES


def text(value, depth=0):
    """JSON with a line for each column or record, so that a correction reads well as a diff."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(part, dict | list) for part in parts):
        return json.dumps(value)
    if isinstance(value, dict):
        lines, ends = [f"{json.dumps(k)}: {text(v, depth + 1)}" for k, v in value.items()], "{}"
    else:
        lines, ends = [json.dumps(part) for part in value], "[]"
    indent = "\n" + " " * depth
    return f"{ends[0]}{indent} " + f",{indent} ".join(lines) + indent + ends[1]


def record(name):
    if name in SURFACES:
        content = json.dumps(list(SURFACES[name]()), indent=1)
    else:
        exact = json.dumps(CASES[name](), allow_nan=False)
        content = text(json.loads(exact, parse_float=lambda digits: float(f"{float(digits):.12g}")))
    recording(name).write_text(content + "\n", encoding="utf-8")


def main(names):
    known = [*CASES, *SURFACES]
    if names == ["--release"]:
        if csi_core.__version__ != "0.1.0":
            sys.exit(f"{Path(csi_core.__file__).parent} is not the release.")
        for name, keywords in SAVED.items():
            csi_core.compare(RATINGS, **keywords).save(saved_file(name))
        names = known
    if not names or set(names) - set(known):
        sys.exit(f"Name the cases to record: {', '.join(known)}.")
    for name in names:
        record(name)


if __name__ == "__main__":
    main(sys.argv[1:])
