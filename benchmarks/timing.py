"""Wall time and peak memory of whole processes, on Linux."""

import json
import statistics
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Command = Sequence[object]

# A child's peak memory starts at its parent's, so the command is the child of a small process.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024
print(f"\\n{time.perf_counter() - start} {peak}")
sys.exit(status)
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float
    output: Any  # the JSON that the command printed

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.gigabytes:.2f} GB"


def run(command: Command) -> Timing:
    words = [sys.executable, "-c", _MEASURE, *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(words[3:])} failed:\n{done.stderr}")
    output, _, last = done.stdout.rstrip().rpartition("\n")
    seconds, peak = map(float, last.split())
    return Timing(seconds, peak / 1e9, json.loads(output))


def race(commands: Sequence[Command], rounds: int) -> list[Timing]:
    """The median of each, run in turns so that a slow spell of the machine hits all alike."""
    turns = [[run(command) for command in commands] for _ in range(rounds)]
    return [
        Timing(
            statistics.median(t.seconds for t in own), max(t.gigabytes for t in own), own[0].output
        )
        for own in zip(*turns, strict=True)
    ]
