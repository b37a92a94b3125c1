"""The registry of methods, and the `name:key=value` text that picks one."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from csi_core.checks import number_text
from csi_core.compute.costs import Cost, DataSize
from csi_core.errors import CsiError
from csi_core.methods.again import AGAIN
from csi_core.methods.base import Family, Method, Parameter, Scorer
from csi_core.methods.diffusion import CSI, HYBRID, IC_NBI, ITEM_COSINE, NBI, RP3BETA
from csi_core.methods.ease import EASE
from csi_core.methods.ials import IALS
from csi_core.methods.neighbours import CF, CF_NORMALIZED
from csi_core.methods.popularity import GRM
from csi_core.methods.product import CSI_PRODUCT
from csi_core.methods.pruned import ITEM_KNN, RP3BETA_PRUNED
from csi_core.methods.recent import RECENT
from csi_core.methods.timely import TIMELY
from csi_core.methods.training import Training

_PAPER = (GRM, CF, NBI, IC_NBI, CSI, CSI_PRODUCT, CF_NORMALIZED)
_RIVALS = (HYBRID, RP3BETA, ITEM_COSINE, EASE, ITEM_KNN, RP3BETA_PRUNED, IALS)
_IN_TIME = (RECENT, TIMELY, AGAIN)
METHODS: Mapping[str, Method] = {method.key: method for method in _PAPER + _RIVALS + _IN_TIME}


def described(spec: str) -> Method:
    """The registry's entry. A method of one's own, known by name alone, gets the defaults."""
    key = spec.partition(":")[0]
    return METHODS.get(key) or Method(key, GRM.fit, family=Family(Method.family.complexity, key))


def family_of(key: str) -> Family:
    return described(key).family


@dataclass(frozen=True)
class Choice:
    """A method and the parameter values fixed for it; the rest are default or tuned."""

    method: Method
    fixed: tuple[tuple[str, float], ...] = ()

    @property
    def spec(self) -> str:
        return ":".join(filter(None, [self.method.key, self._fixed_text(",")]))

    @property
    def label(self) -> str:
        return f"{self.method.label} {self._fixed_text(', ')}".strip()

    @property
    def values(self) -> dict[str, float]:
        return {p.key: float(p.default) for p in self.method.parameters} | dict(self.fixed)

    @property
    def open_parameters(self) -> list[Parameter]:
        """Those that tuning may choose."""
        return [p for p in self.method.parameters if p.grid and p.key not in dict(self.fixed)]

    def _fixed_text(self, separator: str) -> str:
        return separator.join(f"{key}={number_text(value)}" for key, value in self.fixed)

    def fixing(self, values: Mapping[str, float]) -> "Choice":
        parameters = filter(None, [*self.method.parameters, self.method.item_limit])
        known = {parameter.key: parameter for parameter in parameters}
        for key in values.keys() - known.keys():
            offered = f"Its parameters: {', '.join(known)}." if known else "It has none."
            raise CsiError(f"{self.method.key} has no parameter {key!r}. {offered}")
        merged = dict(self.fixed) | dict(values)
        fixed = (
            (k, p.checked(merged[k], self.method.key)) for k, p in known.items() if k in merged
        )
        return replace(self, fixed=tuple(fixed))

    def candidates(self) -> list["Choice"]:
        """Every combination of grid values for the parameters left open."""
        grids = {parameter.key: parameter.grid for parameter in self.open_parameters}
        points = itertools.product(*grids.values())
        return [self.fixing(dict(zip(grids, point, strict=True))) for point in points]

    @property
    def item_limit(self) -> float:
        """The number of best-known items that it learns from; 0 for all."""
        limit = self.method.item_limit
        return dict(self.fixed).get(limit.key, 0) if limit else 0

    def cost(self, shape: DataSize) -> Cost:
        cost = self.method.cost
        return cost(shape, self.item_limit) if self.item_limit else cost(shape)

    def fit(self, training: Training) -> Scorer:
        return self.method.fit(training, **self.values)


def parse_method(spec: str, own: Iterable[Method] = ()) -> Choice:
    """Read `name` or `name:key=value,key=value`; `own` adds methods to the registry's."""
    available = {**METHODS, **{method.key: method for method in own}}
    name, _, rest = (part.strip() for part in spec.partition(":"))
    method = available.get(name) or available.get(name.lower().replace("_", "-"))
    if method is None:
        raise CsiError(
            f"There is no method {name!r}. Choose from {', '.join(available)}. For a method of "
            "your own, start the program with --plugin FILE.py."
        )
    values = {}
    for pair in filter(str.strip, rest.split(",")):
        key, _, text = (part.strip() for part in pair.partition("="))
        if key in values:
            raise CsiError(f"{key} is given twice in {spec!r}.")
        try:
            values[key] = float(text)
        except ValueError:
            raise CsiError(f"Cannot read {pair!r} in {spec!r}: write key=number.") from None
    return Choice(method).fixing(values)


def parse_methods(specs: Iterable[str], own: Iterable[Method] = ()) -> list[Choice]:
    choices = [parse_method(spec, own) for spec in specs]
    for index, choice in enumerate(choices):
        if choice in choices[:index]:
            raise CsiError(f"The method {choice.spec} is given twice.")
    return choices
