"""What the stages have to tell the user, and how they quote the user's own text."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from csi_core.errors import ReadError
from csi_core.notices import Notice


@dataclass
class Notes:
    """Filled in stage by stage, and copied into the `ReadReport`."""

    assumed: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    columns: dict[str, int | None] = field(default_factory=dict)  # role → position, as far as known
    events: list[int] = field(default_factory=list)  # the columns of events or statuses
    # Of a wide table: the columns that are items, and those on offer, by question.
    items: list[int] = field(default_factory=list)
    groups: list[tuple[str, dict[int, str]]] = field(default_factory=list)
    details: dict[str, list[int]] = field(default_factory=dict)  # role → the columns about it

    def doubt(self, code: str, cause: str, remedy: str = "", **values: object) -> None:
        self.warnings.append(Notice(code, cause, remedy, **values))


@contextmanager
def as_damage(what: str) -> Iterator[None]:
    """Where a parser's error, of whatever kind, means that `what` is damaged."""
    try:
        yield
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        raise ReadError.of("damaged", f"The {what} is damaged or cut short.") from error


def brief(value: object, length: int = 40) -> str:
    text = str(value)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:length])
    return shown + "…" if len(text) > length else shown


def quoted(value: object) -> str:
    return f'"{brief(value)}"'


def listed(values: Sequence[object], most: int = 8) -> str:
    rest = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(quoted, values[:most])) + rest
