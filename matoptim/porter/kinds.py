"""What the porter can know about a value before the script runs. It decides which Python form is safe."""

from collections.abc import Sequence
from typing import NamedTuple

from ..matlab.builtins.calculus import ODE_SOLVERS
from ..matlab.declare import Builtin, Gives

# A value is of one of these forms. A kind is the set of those that are possible, as bits.
INT = 1  # Python's own numbers, which raise where MATLAB gives Inf
FLOAT = 2
NUMBER = 4  # a numpy scalar
BOOL = 8
ELEMENT = 16  # a single element of an array of unknown class
ARRAY = 32
MASK = 64  # a logical array
CONTAINER = 128  # an array of characters, strings or cells
TEXT = 256  # a str
STRUCT = 512  # one whose fields are all assigned within the project
DATA = 1024  # anything but a function handle
HANDLE = 2048  # one of the kind's `handles`
OPAQUE = 4096  # any handle

SCALARS = INT | FLOAT | NUMBER | BOOL | ELEMENT
ARRAYS = ARRAY | MASK | CONTAINER
NATIVE = INT | FLOAT | BOOL | DATA
NUMERIC = INT | FLOAT | NUMBER | ARRAY
LOGICAL = BOOL | MASK
FUNCTIONS = HANDLE | OPAQUE
UNBOUNDED = 2  # rounds through a loop, from which on a number may grow or shrink without limit


class Kind(NamedTuple):
    forms: int
    is_positive: bool = False
    rounds: int = UNBOUNDED
    handles: frozenset[object] = frozenset()

    def only(self, forms: int) -> bool:
        return not self.forms & ~forms

    def may_be(self, forms: int) -> bool:
        return bool(self.forms & forms)

    def joined(self, other: "Kind") -> "Kind":
        return Kind(
            self.forms | other.forms,
            self.is_positive and other.is_positive,
            max(self.rounds, other.rounds),
            self.handles | other.handles,
        )

    @property
    def is_bounded(self) -> bool:
        return self.rounds < UNBOUNDED

    @property
    def later(self) -> "Kind":
        """After one more round through a loop or a call."""
        return self._replace(rounds=min(self.rounds + 1, UNBOUNDED)) if self.forms else self

    @property
    def boxed(self) -> "Kind":
        """After array(...)."""
        forms = self.forms & (ARRAYS | STRUCT | DATA)
        forms |= (
            ARRAY * self.may_be(NUMERIC)
            | MASK * self.may_be(BOOL)
            | CONTAINER * self.may_be(TEXT)
            | ARRAYS * self.may_be(ELEMENT)
        )
        return Kind(forms | DATA * self.may_be(FUNCTIONS)) if self.forms else self

    @property
    def element(self) -> "Kind":
        """After indexing with scalars."""
        boxed = self.boxed
        forms = NUMBER * boxed.may_be(ARRAY) | BOOL * boxed.may_be(MASK) | (boxed.forms & STRUCT)
        return Kind(forms | ELEMENT * boxed.may_be(CONTAINER | DATA)) if self.forms else self

    @property
    def general(self) -> "Kind":
        """What a function file must expect from other callers than those at hand."""
        forms = NUMERIC * self.may_be(NUMERIC) | LOGICAL * self.may_be(LOGICAL) | (TEXT | CONTAINER) * self.may_be(TEXT)
        forms |= DATA * self.may_be(ELEMENT | CONTAINER | STRUCT | DATA) | OPAQUE * self.may_be(FUNCTIONS)
        return Kind(forms) if self.forms else self


NOT_YET = Kind(0, is_positive=True, rounds=0)
UNKNOWN = Kind(DATA | OPAQUE)
ANY_DATA = Kind(DATA)


def combined(kinds: Sequence[Kind], scalar: int, array: int) -> Kind:
    """Of an elementwise result, which has the one form if all operands are scalars, and else the other."""
    if not all(kind.forms for kind in kinds):
        return NOT_YET
    if any(kind.only(ARRAYS | TEXT) for kind in kinds):
        return Kind(array)
    return Kind(scalar if all(kind.only(SCALARS) for kind in kinds) else scalar | array)


_GIVEN = {
    Gives.NUMBER: NUMBER,
    Gives.COUNT: INT,
    Gives.NUMERIC: NUMBER | ARRAY,
    Gives.ARRAY: ARRAY,
    Gives.TRUTH: BOOL,
    Gives.LOGICAL: LOGICAL,
    Gives.TEXT: TEXT,
    Gives.CONSTANT: FLOAT,
}
_MAY_GIVE_HANDLES = "feval", "deal", "getfield", "str2func", "optimget", "griddedInterpolant"
_KEEPS_SCALARS = "max", "min"


def builtin_kind(builtin: Builtin, arguments: Sequence[Kind], output: int, nargout: int) -> Kind:
    name, gives = builtin.name, builtin.gives
    if name == "size" and (nargout > 1 or (len(arguments) == 2 and arguments[1].only(SCALARS))):
        return Kind(INT, rounds=0)
    if name in _MAY_GIVE_HANDLES:
        return UNKNOWN
    if name in ODE_SOLVERS and nargout > 1:
        return Kind(ARRAY)
    if output:
        return Kind(_GIVEN[gives]) if gives in (Gives.NUMERIC, Gives.ARRAY) and name != "polyfit" else ANY_DATA
    if gives is Gives.ELEMENTS or (
        name in _KEEPS_SCALARS and len(arguments) == 2 and all(k.only(SCALARS) for k in arguments)
    ):
        return combined(arguments, NUMBER, ARRAY)
    if gives is Gives.REARRANGED and arguments:
        return arguments[0].boxed
    if not arguments and name in ("true", "false", "rand", "randn", "eps", "Inf", "inf", "NaN", "nan"):
        return Kind(BOOL if gives is Gives.LOGICAL else NUMBER)
    if gives in (Gives.CONSTANT, Gives.COUNT):
        return Kind(
            _GIVEN[gives], is_positive=name == "pi", rounds=0 if name == "pi" or gives is Gives.COUNT else UNBOUNDED
        )
    return Kind(_GIVEN.get(gives, DATA))
