"""Record what the releases give.

To record cases again after a wrong result is corrected (the commit then says why):

    python -m tests.release.record compare-time python-time

To record all of a release's cases, saved comparisons included, from an export of its commit
(0.1.0 is 058d42f, 0.2.0 is fc97ca5, and 0.3.0 is 62b3f67):

    PYTHONPATH=RELEASE:. python -P -m tests.release.record --release 0.2.0

The files in data/ are invented.
"""

import json
import sys
from pathlib import Path

import csi_core
from tests.release import third_cases
from tests.release.cases import CASES, RATINGS, SAVED, saved_file
from tests.release.pinning import recording
from tests.release.second_cases import SAVED_2, SECOND_CASES, make_saved
from tests.release.surface import SURFACES
from tests.release.third_cases import THIRD_CASES

ALL_CASES = CASES | SECOND_CASES | THIRD_CASES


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
        exact = json.dumps(ALL_CASES[name](), allow_nan=False)
        content = text(json.loads(exact, parse_float=lambda digits: float(f"{float(digits):.12g}")))
    recording(name).write_text(content + "\n", encoding="utf-8")


def _first_release():
    for name, keywords in SAVED.items():
        csi_core.compare(RATINGS, **keywords).save(saved_file(name))
    return list(CASES)


def _second_release():
    for name in SAVED_2:
        make_saved(name).save(saved_file(name))
    return list(SECOND_CASES)


def _third_release():
    for name in third_cases.SAVED_3:
        third_cases.make_saved(name).save(saved_file(name))
    return [*THIRD_CASES, *SURFACES]  # its surfaces hold every line of the earlier ones


def main(names):
    known = [*ALL_CASES, *SURFACES]
    if names[:1] == ["--release"]:
        if names[1:] != [csi_core.__version__]:
            sys.exit(f"{Path(csi_core.__file__).parent} is version {csi_core.__version__}.")
        releases = {"0.1.0": _first_release, "0.2.0": _second_release, "0.3.0": _third_release}
        names = releases[names[1]]()
    if not names or set(names) - set(known):
        sys.exit(f"Name the cases to record: {', '.join(known)}.")
    for name in names:
        record(name)


if __name__ == "__main__":
    main(sys.argv[1:])
