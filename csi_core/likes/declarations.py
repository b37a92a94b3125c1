"""How a setting is declared. Its flag, keyword, query key, control and place in the repeat
command all follow from the declaration."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from csi_core.checks import finite_number, whole_number
from csi_core.errors import CsiError


@dataclass(frozen=True)
class Setting:
    kind: type  # int, float, str or bool; tuple for the two lists, which each front end parses
    label: str
    help: str
    noun: str = ""  # as a message about a wrong value begins
    check: Any = None  # a function from the given value to the kept one, instead of the kind's
    bounds: tuple[int, ...] = ()  # of a whole number: the lowest, and perhaps the highest
    choices: Mapping[str, str] | None = None  # each with its words on the page
    empty: str = ""  # what a control shows for None
    split: str | None = None  # the only split that reads it, which giving it implies
    needs: str | None = None  # "times" or "dates", without which its control is not shown
    place: str = "expert"  # of its control: "expert", "filters", or "own" for a page to decide

    def checked(self, value: Any) -> Any:
        if self.check:
            return self.check(value)
        if self.kind is int:
            return whole_number(self.noun, value, *self.bounds)
        if self.kind is float:
            return finite_number(self.noun, value)
        if self.choices and not (isinstance(value, str) and value in self.choices):
            offered = ", ".join(self.choices)
            raise CsiError(f"There is no {self.noun} {value!r}. Choose from {offered}.")
        if not isinstance(value, self.kind):
            raise CsiError(f"{self.noun} must be of type {self.kind.__name__}, not {value!r}.")
        return value


def setting(default: Any, *declaration: Any, **more: Any) -> Any:
    """A dataclass field. The arguments after its default are those of `Setting`."""
    return field(default=default, metadata={"setting": Setting(*declaration, **more)})


def declared(kind: type) -> dict[str, Setting]:
    return {each.name: each.metadata["setting"] for each in fields(kind)}


def given_for(kind: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that are set and are named like a field of the dataclass `kind`."""
    return {f.name: values[f.name] for f in fields(kind) if values.get(f.name) is not None}


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"
