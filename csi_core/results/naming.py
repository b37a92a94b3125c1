"""What a method is called wherever people read it: its plain name first, always the same one."""

from collections.abc import Mapping

from csi_core.methods import METHODS, described
from csi_core.results.findings import Findings, Result


def plain_name(spec: str) -> str:
    """`Two-way match`, for a key or `key:parameter=value`."""
    method = described(spec)
    return method.plain or method.label


def method_name(spec: str, *, with_values: bool = False) -> str:
    """The plain name and then the literature's, as in `Two-way match (CSI)`."""
    method, values = described(spec), spec.partition(":")[2].replace(",", ", ")
    is_known_as = method.plain and method.personal
    parts = [
        method.label.replace("(", "").replace(")", "") if is_known_as else "",
        values if with_values else "",
    ]
    more = " ".join(filter(None, parts))
    return f"{plain_name(spec)} ({more})" if more else plain_name(spec)


def full_name(comparison: Findings, result: Result) -> str:
    """For tables, bars, menus and a first mention. Parameters only tell two results apart."""
    if result.outside or result.method not in METHODS:
        return result.label
    return method_name(result.name, with_values=_has_twin(comparison, result))


def short_name(comparison: Findings, result: Result) -> str:
    """The full name less its bracket, for legends and later mentions."""
    if result.outside or result.method not in METHODS or _has_twin(comparison, result):
        return full_name(comparison, result)
    return plain_name(result.method)


def refusals(refused: Mapping[str, str]) -> list[str]:
    """Why methods were not run. Programs get these with the label, and people with the name."""
    return [
        why.replace(f"{described(spec).label} ", f"{method_name(spec)} ", 1)
        for spec, why in refused.items()
    ]


def _has_twin(comparison: Findings, result: Result) -> bool:
    return sum(other.method == result.method for other in comparison.results) > 1
