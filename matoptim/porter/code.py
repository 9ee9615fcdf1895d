"""Pieces of Python text, and the names in them."""

import keyword
import re
from typing import NamedTuple

import attrs

from ..matlab.declare import python_name
from ..matlab.values import attribute_name
from .kinds import Kind
from .scopes import Module, Scope, Variable

# Python's precedence, loosest first.
LAMBDA, OR, AND, NOT, COMPARISON, BAR, AMPERSAND, SUM, PRODUCT, SIGN, POWER, ATOM = range(12)
_PYTHON_NAMES = "range", "bool", "int", "Exception", "SystemExit", "getattr", "setattr"


class Code(NamedTuple):
    text: str
    kind: Kind
    binding: int = ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class CannotPort(Exception):
    """The statement at hand cannot be written."""


def quoted(text: str) -> str:
    """A Python literal that holds exactly this text."""
    literal = repr(text)
    return literal if '"' in text or literal[0] == '"' else f'"{literal[1:-1]}"'


def comment_text(text: str) -> str:
    """Nothing in it can end the line, or be taken for a declaration of the encoding."""
    words = re.sub(r"^%(%?)", lambda match: "# %%" if match[1] else "#", text) if text.startswith("%") else f"# {text}"
    printable = "".join(character if character.isprintable() or character == "\t" else " " for character in words)
    return re.sub(r"coding([:=])", r"coding \1", printable).rstrip()


@attrs.define
class Names:
    """How one module spells things, and what it must import for that."""

    module: Module
    imported: set[str] = attrs.field(factory=set)
    functions: set[Module] = attrs.field(factory=set)

    def use(self, name: str) -> str:
        """A helper or a built-in."""
        spelled = python_name(name)
        self.imported.add(spelled)
        return f"matlab_{spelled}" if self.is_hidden(spelled) else spelled

    def is_hidden(self, spelled: str) -> bool:
        return spelled in self.module.own_words

    def function(self, scope: Scope) -> str:
        is_main = scope is scope.module.main_function
        if scope.module is not self.module:
            self.functions.add(scope.module)
        stem = scope.module.path.stem
        return _unreserved(
            stem
            if is_main and stem.isidentifier() and stem.isascii() and stem not in scope.module.scope.functions
            else scope.name
        )

    def plain(self, variable: Variable) -> str:
        name = _unreserved(variable.name)
        is_function_too = isinstance(self.module.function_words.get(variable.name), Scope)
        return f"{name}_" if is_function_too else name

    def variable(self, variable: Variable) -> str:
        if variable.owner is None:
            return f"{self.use('shared')}.{attribute_name(variable.name)}"
        if variable.is_persistent:
            return f"{self.persistent(variable.owner)}.{attribute_name(variable.name)}"
        return self.plain(variable)

    @staticmethod
    def persistent(scope: Scope) -> str:
        return f"_{scope.name}_persistent"


def _unreserved(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name.rstrip("_")) or name.rstrip("_") in _PYTHON_NAMES else name
