"""The wait and the peak memory to expect of each study, before it starts."""

from collections.abc import Sequence

from csi_core.compute.progress import Estimate
from csi_core.machine import memory_limit
from csi_core.reading import reading_bytes
from csi_core.reading.guard import INTERPRETER_BYTES
from csi_core.saving.workbook import SECONDS_PER_CELL

_SECONDS_PER_CSV_CELL = 1e-6
_BYTES_PER_CELL = 50
_SECONDS_PER_BYTE_NEEDED = 4e-9  # reading's time follows its memory, whatever the format
_MOST_BYTES_PER_BYTE = 1000


def of_reading(contents: Sequence[bytes]) -> Estimate:
    needs = [reading_bytes(content) - INTERPRETER_BYTES for content in contents]
    memory = min(sum(needs) + INTERPRETER_BYTES, memory_limit())
    # A packed file of unknown size claims all the memory, but its time is no such guess.
    likely = min(max(sum(needs), 0), _MOST_BYTES_PER_BYTE * sum(map(len, contents)))
    return Estimate(likely * _SECONDS_PER_BYTE_NEEDED, memory)


def of_file(cells: int, ending: str) -> Estimate:
    seconds = SECONDS_PER_CELL if ending == ".xlsx" else _SECONDS_PER_CSV_CELL
    return Estimate(cells * seconds, cells * _BYTES_PER_CELL)
