"""What a result is called where people who know no acronyms will read it."""

from csi_core.methods import METHODS
from csi_core.results.findings import Findings, Result


def short_name(comparison: Findings, result: Result) -> str:
    """Without its parameters, unless they tell it from another result."""
    method = METHODS.get(result.method)
    if method is None or sum(other.method == result.method for other in comparison.results) > 1:
        return result.label
    return method.label if method.personal else method.plain


def full_name(comparison: Findings, result: Result) -> str:
    """The plain name and then the usual one, as in `Two-way match (CSI)`."""
    method, short = METHODS.get(result.method), short_name(comparison, result)
    if method is None or short == method.plain:
        return short
    return f"{method.plain} ({short.replace('(', '').replace(')', '')})"
