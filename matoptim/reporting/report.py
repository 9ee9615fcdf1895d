"""The one observer of a run: it prints the table, calls output and plot functions, and words the exit."""

import math
import textwrap
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import attrs

from ..algorithms.common.progress import AnyProgress, Observer, Stop
from ..options.resolve import InForce
from ..options.table import BY_KEY
from ..problem.data import Shape
from ..structs import format_fields
from .callbacks import Callbacks, Fields
from .exits import Exits
from .tables import Table

_LINE_LENGTH = 88
_ENDING_OPTIONS = (
    *("OptimalityTolerance", "FunctionTolerance", "StepTolerance", "MeshTolerance", "ConstraintTolerance"),
    *("MaxIterations", "MaxFunctionEvaluations"),
)


_Progress = TypeVar("_Progress", bound=AnyProgress)
_Settings = TypeVar("_Settings")
_TABLE_LEVELS = "iter", "iter-detailed", "diagnose"


@attrs.frozen
class Style(Generic[_Progress]):
    """How one algorithm reports."""

    exits: Exits
    table: Table | Callable[[_Progress], Table | None] | None = None
    fields: Fields[_Progress] = attrs.field(factory=dict)
    basic: bool = False  # as the solvers of base MATLAB: a compact message, and no 'done' after a stop
    remark: Callable[[_Progress], str] | None = None  # a line above an iteration's row


class Report(Generic[_Progress]):
    def __init__(
        self,
        style: Style[_Progress],
        options: InForce,
        shape: Shape | None = None,
        arguments: tuple[Any, ...] = (),
        callbacks: type[Callbacks] = Callbacks,
    ) -> None:
        self._style, self._options = style, options
        self._level: str = options["Display"]
        self.prints_table = self._level in _TABLE_LEVELS
        self._table: Table | None = None
        self.callbacks = None
        if shape and (options.get("OutputFcn") is not None or options.get("PlotFcn") is not None):
            self.callbacks = callbacks(style.fields, options, shape, arguments)
        if options.get("Diagnostics") or self._level == "diagnose":
            self._print_diagnostics()
        self.observer: Observer[_Progress] = self._observe if self.prints_table or self.callbacks else None

    @property
    def prints_message(self) -> bool:
        """Whether a successful run says so."""
        return self.prints_table or self._level.startswith("final")

    def following_options(self, settings_from: Callable[[InForce], _Settings]) -> Callable[[], _Settings]:
        """The current settings, made anew whenever an output function has changed the options."""
        options = self._options
        settings = settings_from(options)

        def current() -> _Settings:
            nonlocal options, settings
            if self.callbacks and self.callbacks.options is not options:
                options = self.callbacks.options
                settings = settings_from(options)
            return settings

        return current

    def finish(self, stop: Stop, last: AnyProgress, exits: Exits | None = None) -> tuple[int, str]:
        """The exit flag and the message, which is printed if Display says so."""
        style = self._style
        if self.callbacks:
            self.callbacks.finish(last, notify=not (style.basic and stop is Stop.INTERRUPTED))
        flag, status, reason = (exits or style.exits)[stop]
        if flag > 0 and not abs(last.value) < math.inf and last.evaluations:
            flag, status, reason = style.exits[Stop.OVERFLOW]
        options = self.callbacks.options if self.callbacks else self._options
        reason = reason.format(at=last, options=options)
        if "{" in status:
            status = status.format(at=last)
        gap = "\n" if style.basic else "\n\n"
        if self._level not in ("off", "none") and (flag <= 0 or self.prints_message):
            text = f"{status}{gap}{textwrap.fill(reason, _LINE_LENGTH)}".rstrip()
            print(f"{' ' if style.basic else ''}\n{text}\n")
            if self._level.endswith("detailed"):
                limits = {key: self._options[key] for key in _ENDING_OPTIONS if key in self._options}
                print(f"Stopping criteria in force:\n{format_fields(limits)}\n")
        return flag, f"{status}{gap}{reason}" if reason else status

    def _observe(self, progress: _Progress) -> bool:
        if self.prints_table:
            self._print_row(progress)
        return self.callbacks is not None and self.callbacks.iterate(progress)

    def _print_row(self, progress: _Progress) -> None:
        style = self._style
        table = style.table
        if callable(table):
            table = table(progress)
        if table is None:
            return
        if self._table is None or table.header != self._table.header or table.repeats_header(progress.iteration):
            print(table.heading(progress))
        self._table = table
        if style.remark and (remark := style.remark(progress)):
            print(remark)
        print(table.line(progress))

    def _print_diagnostics(self) -> None:
        options = self._options
        facts: dict[str, Any] = {"solver": options.solver, "algorithm": options.algorithm or None}
        facts["variables"] = options.size
        facts |= {BY_KEY[key].name: value for key, value in options.items() if options.is_set(key)}
        print(f"Diagnostic information\n{format_fields(facts)}\n")
