"""The kinds of a whole project. Writing the code teaches them, so it is repeated until they stop changing."""

from collections.abc import Sequence

import attrs

from ..matlab.builtins.calculus import ODE_SOLVERS
from ..matlab.builtins.solvers import FUNCTION_SOLVERS, MATRIX_SOLVERS
from ..matlab.declare import Builtin, Gives
from .kinds import (
    ANY_DATA,
    ARRAY,
    ARRAYS,
    ELEMENT,
    FUNCTIONS,
    HANDLE,
    NOT_YET,
    NUMBER,
    OPAQUE,
    SCALARS,
    UNBOUNDED,
    UNKNOWN,
    Kind,
    builtin_kind,
)
from .scopes import Module, Scope, Variable
from .tree import Lambda

_ANY_FIELD = "*"
_CONSTRAINT_PLACES = 8, 10  # of nonlcon among a solver's arguments


@attrs.define
class Inference:
    fields: dict[str, Kind] = attrs.field(factory=dict)  # by name, over all structs
    has_changed: bool = False
    is_settling: bool = False  # all that the project assigns is known by now
    knows_nothing: bool = False  # the safe way out, if the kinds do not settle

    def of(self, variable: Variable, reader: Module) -> Kind:
        kind = UNKNOWN if self.knows_nothing else variable.kind
        kind = kind.general if variable.owner is None and not reader.is_entry else kind
        is_boxed = variable.is_boxed and not (variable.owner and isinstance(variable.owner.source, Lambda))
        return kind.boxed if is_boxed and variable.owner is not None and not self.knows_nothing else kind

    def assign(self, variable: Variable, kind: Kind) -> None:
        if variable.owner is None:
            self.escape(kind)
        joined = variable.kind.joined(kind)
        self.has_changed |= joined != variable.kind
        variable.kind = joined

    def field(self, name: str) -> Kind:
        return (
            UNKNOWN
            if self.knows_nothing
            else self.fields.get(name, NOT_YET).joined(self.fields.get(_ANY_FIELD, NOT_YET))
        )

    def assign_field(self, name: str | None, kind: Kind) -> None:
        self.escape(kind)
        before = self.fields.get(name or _ANY_FIELD, NOT_YET)
        self.fields[name or _ANY_FIELD] = before.joined(kind._replace(rounds=UNBOUNDED) if kind.rounds else kind)
        self.has_changed |= self.fields[name or _ANY_FIELD] != before

    def escape(self, kind: Kind) -> None:
        """Handles that go where they cannot be followed may be called with anything."""
        for scope in kind.handles:
            if isinstance(scope, Scope):
                for parameter in scope.parameters:
                    self.assign(parameter, unknown_parameter(parameter))
                if self.result(scope, 0).handles - kind.handles:
                    for inner in self.result(scope, 0).handles:
                        for parameter in inner.parameters if isinstance(inner, Scope) else ():
                            self.assign(parameter, unknown_parameter(parameter))

    def pass_to(self, callee: object, arguments: Sequence[Kind], others: Kind | None = None) -> None:
        """`others` is the kind of any further arguments."""
        if not isinstance(callee, Scope):
            for kind in arguments:
                self.escape(kind)
            return
        is_for_any_caller = callee is callee.module.main_function
        for place, parameter in enumerate(callee.parameters):
            given = arguments[place] if place < len(arguments) else others
            if parameter.name == "varargin":
                self.pass_to(None, arguments[place:])
            elif given is None:
                self.has_changed |= not callee.may_lack_arguments
                callee.may_lack_arguments = True
            elif is_for_any_caller:
                self.escape(given)
                self.assign(parameter, given.general)
            else:
                self.assign(parameter, given.later)

    def result(self, callee: object, output: int) -> Kind:
        if not isinstance(callee, Scope):
            return ANY_DATA
        if isinstance(callee.source, Lambda):
            return UNKNOWN if output or self.knows_nothing else callee.result
        if output >= len(callee.outputs) or callee.outputs[output].name == "varargout":
            return UNKNOWN
        return self.of(callee.outputs[output], callee.module)

    def call_handle(
        self, handle: Kind, arguments: Sequence[Kind], nargout: int, others: Kind | None = None
    ) -> list[Kind]:
        results = [UNKNOWN if handle.may_be(OPAQUE) else NOT_YET] * max(nargout, 1)
        if handle.may_be(OPAQUE):
            self.pass_to(None, arguments)
        for callee in handle.handles:
            self.pass_to(callee, arguments, others)
            results = [kind.joined(self.result(callee, output)) for output, kind in enumerate(results)]
            if nargout > 1 and isinstance(callee, Scope) and isinstance(callee.source, Lambda):
                self.forward_nargout(callee)
        return results

    def forward_nargout(self, scope: Scope) -> None:
        self.has_changed |= not scope.forwards_nargout
        scope.forwards_nargout = True

    def call_builtin(self, builtin: Builtin, arguments: Sequence[Kind], nargout: int) -> list[Kind]:
        name = builtin.name
        results = [builtin_kind(builtin, arguments, output, nargout) for output in range(max(nargout, 1))]
        if name == "feval" and arguments and arguments[0].only(HANDLE):
            return self.call_handle(arguments[0], arguments[1:], nargout)
        if name in FUNCTION_SOLVERS and len(arguments) > 1:
            point = (
                Kind(NUMBER)
                if name in ("fzero", "fminbnd")
                else Kind(ARRAY)
                if name in ("ga", "gamultiobj", "particleswarm")
                else _point(arguments[1])
            )
            self._call_back(arguments, [point, *arguments[2:3]] if name == "lsqcurvefit" else [point])
            return [point, *(Kind(NUMBER | ARRAY) if output == 1 else ANY_DATA for output in range(1, nargout))]
        if name in MATRIX_SOLVERS:
            return [Kind(ARRAY), *(Kind(NUMBER | ARRAY) if output == 1 else ANY_DATA for output in range(1, nargout))]
        if name in ODE_SOLVERS and len(arguments) > 2:
            self._call_back(arguments, [Kind(NUMBER), _point(arguments[2])])
        elif name in ("integral", "quad", "quadgk", "quadl"):
            self._call_back(arguments, [Kind(NUMBER)])
        elif name == "arrayfun":
            self._call_back(arguments, [each.element for each in arguments[1:]])
        elif name in ("fplot", "fcontour", "fsurf", "fmesh", "fimplicit", "ezplot"):
            self._call_back(arguments, [Kind(NUMBER | ARRAY)] * 2)
        elif builtin.gives not in (Gives.TRUTH, Gives.TEXT) and name != "disp":
            self.pass_to(None, arguments)
        return results

    def _call_back(self, arguments: Sequence[Kind], given: list[Kind]) -> None:
        may_pass_handles = sum(kind.may_be(FUNCTIONS) for kind in arguments) > 1
        for place, kind in enumerate(arguments):
            self.call_handle(kind._replace(forms=HANDLE), given, 1, UNKNOWN if may_pass_handles else ANY_DATA)
            if place and place not in _CONSTRAINT_PLACES:  # an extra argument, and no callback
                self.escape(kind)


def _point(start: Kind) -> Kind:
    """What a solver passes to a callback, and returns."""
    if not start.forms:
        return start
    return Kind(NUMBER * (not start.only(ARRAYS)) | ARRAY * (not start.only(SCALARS & ~ELEMENT)))


def unknown_parameter(parameter: Variable) -> Kind:
    """One that only ever has subscripts like x(1) is taken for an array; array(...) refuses a handle there."""
    return ANY_DATA if parameter.is_indexed and not parameter.may_be_called else UNKNOWN
