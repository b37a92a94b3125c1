"""25 million likes, with room for the whole item table and with 6 GB. It needs 10 GB free."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from benchmarks.generated import write_likes
from benchmarks.rows import Row, largest_gap, met

SHAPE = 160_000, 30_000, 25_000_000
ROOMY, TIGHT = 21, 6  # GB

# The comparison, with the time that it announces and the wait that follows.
_COMPARE = """
import json, sys, time, csi_core
from csi_core.cli.document import document
told = []
def tell(done, seconds):
    told[:] = told or [seconds, time.perf_counter()]
found = csi_core.compare(sys.argv[1], methods=["csi", "grm"], seeds=[0], progress=tell)
waited = time.perf_counter() - told[1]
print(json.dumps({"expected": told[0], "waited": waited, "results": document(found)["results"]}))
"""


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    output: Any

    def __str__(self) -> str:
        expected, waited = self.output["expected"], self.output["waited"]
        return (
            f"{self.seconds:.0f} s, {self.gigabytes:.1f} GB "
            f"(expected {expected:.0f} s, waited {waited:.0f} s)"
        )

    @property
    def as_announced(self) -> bool:
        return 0.5 <= self.output["waited"] / self.output["expected"] <= 2


def rows(folder: Path) -> Iterator[Row]:
    # Writing the file takes a minute, so it is kept for the next run.
    kept = Path(tempfile.gettempdir(), "csi-likes-{}-{}-{}.csv".format(*SHAPE))
    if not kept.exists():
        write_likes(folder / kept.name, *SHAPE).rename(kept)
    _run(write_likes(folder / "small.csv", 9000, 6000, 400_000), 0.5)  # compiles the slabs
    whole, tight = _run(kept, ROOMY), _run(kept, TIGHT)
    ratio, gap = tight.seconds / whole.seconds, largest_gap(tight.output, whole.output)
    is_met = ratio <= 1.5 and tight.gigabytes <= TIGHT and gap == 0
    yield (
        "generated {:,} × {:,}, {:,} links, CSI and Most popular, one seed".format(*SHAPE),
        f"{TIGHT} GB: {tight}; {ROOMY} GB: {whole}: **{ratio:.2f}** of the time; gap {gap:.0e}",
        f"{TIGHT} GB, 1.5, expected within 2×",
        met(is_met and whole.as_announced and tight.as_announced),
    )


def _run(path: Path, limit: float) -> Run:
    """The memory is that of the process and of its reading child together, sampled."""
    environment, peak = os.environ | {"CSI_MAX_MEMORY_GB": str(limit)}, 0
    with tempfile.TemporaryFile() as output:
        start, command = time.perf_counter(), [sys.executable, "-c", _COMPARE, str(path)]
        process = subprocess.Popen(command, stdout=output, env=environment)
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = watched, *watched.children()
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        if process.returncode:
            sys.exit(f"The comparison failed with {limit} GB.")
        output.seek(0)
        return Run(time.perf_counter() - start, peak / 1e9, json.load(output))
