"""The split goes out, `implicit` makes lists, and ranx and we must give them the same figures."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.rows import HERE, MOVIELENS, Row, compare, external, met, peers_python

LENGTH = 20
_SAME = 1e-9


def rows(folder: Path) -> Iterator[Row]:
    for data, name in (("MovieLens 100K", MOVIELENS), ("FilmTrust", "data/filmtrust/ratings.txt")):
        options = external(name), "--seeds", 0, "--length", LENGTH
        _output(
            sys.executable, "-m", "csi_core", "split", *options, "--to", folder, "--format=json"
        )
        theirs = _output(peers_python("ranx"), HERE / "ranx_peer.py", folder, LENGTH)
        lists = [f"--lists={model}={folder / model}.trec" for model in theirs]
        found = _output(*compare(*options, "--method", "grm", *lists))
        for result in found["results"][1:]:
            figures = theirs[result["name"]]
            ours = {key: result["metrics"][key]["mean"] for key in figures}
            gap = max(abs(ours[key] - figures[key]) for key in figures)
            shown = ", ".join(f"{key} {value:.4f}" for key, value in ours.items())
            doubted = "; doubted" if result["outside"]["leak"] else ""
            work = f"`implicit`'s {result['name']} on {data}, beside ranx"
            yield work, f"{shown}; largest gap {gap:.0e}{doubted}", "the same", met(gap < _SAME)


def _output(*command: object) -> Any:
    return json.loads(
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE).stdout
    )
