"""One row of the option table."""

from collections.abc import Mapping
from typing import Any

import attrs

from . import kinds
from .kinds import Kind
from .solvers import ALGORITHMS


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _by_user(groups: Mapping[str, Any]) -> dict[str, Any]:
    return {user: default for group, default in groups.items() for user in group.split()}


@attrs.frozen(eq=False)
class Option:
    """One setting.

    `defaults` says who uses it: 'solver', or 'solver:algorithm', which wins over the bare solver.
    A default of None is empty, or depends on the problem as the summary says.
    """

    name: str
    kind: Kind
    summary: str
    defaults: dict[str, Any] = attrs.field(converter=_by_user)
    legacy: tuple[str, ...] = attrs.field(default="", converter=_words)
    idle: str = ""  # solvers that accept it as MATLAB does, and warn that it has no effect
    hidden: bool = False  # left out of the printed defaults; reads in legacy form
    key: str = attrs.field(default=attrs.Factory(lambda self: self.name, takes_self=True))

    def belongs_to(self, solver: str) -> bool:
        return solver in self.idle.split() or any(u.partition(":")[0] == solver for u in self.defaults)

    def acts_in(self, solver: str, algorithm: str) -> bool:
        return solver in self.defaults or f"{solver}:{algorithm}" in self.defaults

    def default(self, solver: str, algorithm: str) -> Any:
        """The default under this algorithm, or else under the solver's first algorithm that uses it."""
        users = (f"{solver}:{algorithm}", solver, *(f"{solver}:{other}" for other in ALGORITHMS[solver]))
        return next((self.defaults[user] for user in users if user in self.defaults), None)


def unsupported(solvers: str, *entries: str) -> list[Option]:
    """Options of MATLAB's that nothing here acts on. An entry is a name, then any legacy names."""
    return [
        Option(name, kinds.ANYTHING, "", {}, legacy, idle=solvers, hidden=True)
        for name, _, legacy in (entry.partition(" ") for entry in entries)
    ]
