"""The comparisons that a visitor keeps for the table of several runs."""

from dataclasses import dataclass, field, replace
from hashlib import sha256

from csi_core.errors import CsiError
from csi_core.results.findings import Findings, named

MOST_RUNS = 12


def identity(run: Findings) -> str:
    """Equal for the same figures on the same data, whatever the run is called."""
    figures = [(result.name, result.values["recall"]) for result in run.results]
    data = run.data.fingerprint, run.data.test_fingerprint
    return sha256(repr((data, run.repeat_settings, figures)).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class KeptRuns:
    """A run that is removed stays until the next is kept, so that removing can be undone."""

    by_identity: dict[str, Findings] = field(default_factory=dict)
    removed: frozenset[str] = frozenset()

    @property
    def shown(self) -> tuple[Findings, ...]:
        return tuple(run for key, run in self.by_identity.items() if key not in self.removed)

    def keeping(self, run: Findings) -> "KeptRuns":
        """A run that is there already only takes the new name, if there is one."""
        runs, key = {identity(each): each for each in self.shown}, identity(run)
        runs[key] = named(runs.get(key, run), run.data.title)
        if len(runs) > MOST_RUNS:
            raise CsiError(f"The table holds {MOST_RUNS} runs at most. Remove one first.")
        return KeptRuns(runs)

    def renaming(self, key: str, title: str) -> "KeptRuns":
        runs = {k: named(run, title) if k == key else run for k, run in self.by_identity.items()}
        return replace(self, by_identity=runs)

    def removing(self, key: str) -> "KeptRuns":
        return replace(self, removed=self.removed | {key})

    def restoring(self, key: str) -> "KeptRuns":
        return replace(self, removed=self.removed - {key})
