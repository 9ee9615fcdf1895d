"""Variables, and the scripts, functions and anonymous functions that hold them."""

import keyword
import sys
from pathlib import Path

import attrs

from .kinds import FUNCTIONS, NOT_YET, Kind
from .tree import Comment, Function, Lambda, Statement


@attrs.define(eq=False)
class Variable:
    name: str
    owner: "Scope | None"  # None for a global
    is_persistent: bool = False
    is_parameter: bool = False
    is_shared: bool = False  # with a nested function
    assignments: int = 0  # one in a loop counts twice
    is_changed: bool = False  # in place
    is_indexed: bool = False
    is_grown: bool = False  # assigned through a subscript
    may_be_called: bool = False  # it has subscripts that are not plain numbers
    is_filled: bool = True  # each whole assignment makes an array of numbers, as zeros does
    is_shown: bool = False
    starts_empty: bool = False  # a part of it may be assigned before the whole
    starts_unset: bool = False  # it may be returned, or asked about, before it is assigned
    kind: Kind = NOT_YET

    @property
    def is_boxed(self) -> bool:
        """Whether it always holds something that takes subscripts."""
        return self.is_grown or (self.is_indexed and not self.kind.may_be(FUNCTIONS))

    @property
    def is_plain_local(self) -> bool:
        return self.owner is not None and not (
            self.is_persistent or self.is_shared or self.is_parameter or self.is_changed
        )


@attrs.define(eq=False)
class Scope:
    module: "Module"
    source: Function | Lambda | None  # None for a script
    parent: "Scope | None" = None
    variables: dict[str, Variable] = attrs.field(factory=dict)
    parameters: list[Variable] = attrs.field(factory=list)
    outputs: list[Variable] = attrs.field(factory=list)
    functions: dict[str, "Scope"] = attrs.field(factory=dict)  # those defined in it
    captured: dict[Variable, None] = attrs.field(factory=dict)  # from enclosing scopes
    words: set[str] = attrs.field(factory=set)  # of nargin, nargout and exist, those that it uses
    may_lack_arguments: bool = False
    forwards_nargout: bool = False  # of an anonymous function
    result: Kind = NOT_YET  # likewise

    @property
    def name(self) -> str:
        return self.source.name if isinstance(self.source, Function) else ""

    @property
    def takes_nargout(self) -> bool:
        has_several = len(self.outputs) > 1 or any(output.name == "varargout" for output in self.outputs)
        return has_several or "nargout" in self.words or self.forwards_nargout


@attrs.define(eq=False)
class Module:
    path: Path
    body: list[Statement]
    is_entry: bool
    scope: Scope = attrs.field(init=False, default=attrs.Factory(lambda self: Scope(self, None), takes_self=True))
    function_words: dict[str, object] = attrs.field(factory=dict)  # every name that stands for a function in it
    own_words: set[str] = attrs.field(factory=set)  # of its variables and functions, which would hide a built-in
    lambdas: dict[Lambda, Scope] = attrs.field(factory=dict)
    reaches: dict["Module", None] = attrs.field(factory=dict)

    @property
    def main_function(self) -> Scope | None:
        """That of a function file."""
        first = next((each for each in self.body if not isinstance(each, Comment)), None)
        return self.scope.functions[first.name] if isinstance(first, Function) else None

    @property
    def python_name(self) -> str:
        """A file must not hide a module that Python or matoptim needs."""
        stem = self.path.stem
        return f"{stem}_" if stem in sys.stdlib_module_names or stem in _PACKAGES or keyword.iskeyword(stem) else stem


_PACKAGES = (
    "matoptim",
    "numpy",
    "scipy",
    "attr",
    "attrs",
    "matplotlib",
    "mpl_toolkits",
    "joblib",
    "openpyxl",
    "cycler",
    "packaging",
    "pyparsing",
    "dateutil",
    "six",
    "PIL",
    "kiwisolver",
    "contourpy",
    "cython",
)
