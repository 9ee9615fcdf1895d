"""Turns the forms that read or make code or variables by name into plain ones, before names are resolved."""

import contextlib
import fnmatch
import itertools
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Protocol

import attrs

from ..matlab.builtins.calculus import ODE_SOLVERS
from ..matlab.builtins.solvers import FUNCTION_SOLVERS
from ..matlab.errors import MatlabError
from .parsing import parse_expression
from .toolboxes import why_missing
from .tree import (
    Apply,
    Assign,
    Brackets,
    Choice,
    Comment,
    Declare,
    Field,
    HandleTo,
    Jump,
    Lambda,
    Loop,
    Name,
    Node,
    Operation,
    Place,
    Refusal,
    Statement,
    Text,
    Try,
    arguments_of,
    assigned_names,
    call,
    called_name,
    own_nodes,
    root_of,
    walk,
)

_TAKES_FUNCTION = {
    *FUNCTION_SOLVERS,
    *ODE_SOLVERS,
    "feval",
    "quad",
    "quadl",
    "quadv",
    "dblquad",
    "fplot",
    "ezplot",
    "ezcontour",
    "ezcontourf",
    "ezsurf",
    "ezsurfc",
    "ezmesh",
    "str2func",
    "cellfun",
}
_CLEAR_WORDS = "all", "variables", "global", "functions", "classes", "mex"
_CONSTANTS = "pi", "i", "j", "eps", "inf", "Inf", "NaN"
_IDENTIFIER = re.compile(r"[A-Za-z]\w*", re.ASCII)


class Surroundings(Protocol):
    def script_body(self, name: str) -> contextlib.AbstractContextManager[list[Statement] | None]:
        """A new tree of the script of this name, if there is one."""

    def data_names(self, file: str) -> list[str]:
        """The variables in a data file. Raises MatlabError if it cannot be read."""


def _vectorized(text: str) -> str:
    return re.sub(r"\.?([*/^])", r".\1", text)


def _function_from(text: str, parameters: list[str]) -> Node:
    """What inline makes of a text."""
    left, equals, right = text.partition("=")
    body = parse_expression(f"({left}) - ({right.lstrip('=')})" if equals and not re.search("[<>~@]", left) else text)
    if body is None:
        return Refusal(f"the text '{text[:40]}' is no expression")
    if isinstance(body, (Lambda, HandleTo)):
        return body
    if not parameters:
        called = {id(each.base) for each in walk([body]) if isinstance(each, Apply)}
        names = [each for each in walk([body]) if isinstance(each, Name) and each.word not in _CONSTANTS]
        parameters = sorted({each.word for each in names if id(each) not in called or each.word == "x"}) or ["x"]
    return Lambda(parameters, body, f"@({','.join(parameters)}){text.replace(' ', '')}")


class Rewriter:
    """For the body of one script or function."""

    def __init__(
        self, body: list[Statement], known: Iterable[str], local_functions: set[str], surroundings: Surroundings
    ) -> None:
        self._surroundings = surroundings
        self._local_functions = local_functions
        self._variables = set(known) | assigned_names(body)
        self._assigned = dict.fromkeys(known)  # so far, on every path
        self._texts: dict[str, Text | None] = {}  # the variables that hold one known text throughout
        self._saved: dict[str, list[str]] = {}
        self._nesting = 0
        for each in own_nodes(body):
            for target in map(root_of, each.targets) if isinstance(each, Assign) else ():
                if isinstance(target, Name) and isinstance(each, Assign):
                    is_first = (
                        target.word not in self._texts
                        and target is each.targets[0]
                        and target.word not in self._assigned
                    )
                    self._texts[target.word] = each.value if is_first and isinstance(each.value, Text) else None

    def block(self, body: list[Statement]) -> list[Statement]:
        return [made for statement in body for made in self._statement(statement)]

    def _inner(self, body: list[Statement]) -> list[Statement]:
        self._nesting += 1
        made = self.block(body)
        self._nesting -= 1
        return made

    def _function_name(self, expression: Node) -> str:
        name = called_name(expression)
        return "" if name in self._variables or name in self._local_functions else name

    def _known_text(self, expression: Node) -> str | None:
        if called_name(expression) == "vectorize" and len(arguments_of(expression)) == 1:
            inner = self._known_text(arguments_of(expression)[0])
            return inner and _vectorized(inner)
        found = self._texts.get(expression.word) if isinstance(expression, Name) else expression
        return found.value if isinstance(found, Text) else None

    def _statement(self, statement: Statement) -> list[Statement]:
        if isinstance(statement, Assign):
            if not statement.targets and (special := self._command(statement)) is not None:
                return special
            statement.value = self._expression(statement.value)
            statement.targets = [*map(self._expression, statement.targets)]
            self._assigned |= dict.fromkeys(sorted(assigned_names([statement])) if not self._nesting else ())
        elif isinstance(statement, Choice):
            statement.subject = statement.subject and self._expression(statement.subject)
            for branch in statement.branches:
                branch.test = branch.test and self._expression(branch.test)
                branch.body = self._inner(branch.body)
        elif isinstance(statement, Loop):
            statement.source = self._expression(statement.source)
            statement.body = self._inner(statement.body)
        elif isinstance(statement, Try):
            statement.body = self._inner(statement.body)
            statement.handler = self._inner(statement.handler)
        return [statement]

    def _command(self, statement: Assign) -> list[Statement] | None:
        place, arguments = statement.place, arguments_of(statement.value)
        name = self._function_name(statement.value)
        words = [*map(self._known_text, arguments)]
        if called_name(statement.value) in self._variables and re.match(r"\w+ +[-+*/^]", place.text):
            is_update = re.match(r"\w+ +\S+=", place.text)
            value = parse_expression(place.text) or Refusal(
                "syntax error" + ": MATLAB has no operators such as +=" * bool(is_update)
            )
            return [Assign(place, [], value, statement.is_shown)]
        if name in ("clear", "clearvars"):
            return [self._clear(place, [word or "" for word in words])]
        if name == "load" and arguments:
            return [self._load(place, arguments[0], words)]
        if name == "save":
            return [self._save(place, arguments, words)]
        if name in ("syms", "sym"):
            self._variables |= {word for word in words if word}
            targets: list[Node] = [Name(word) for word in words if word and _IDENTIFIER.fullmatch(word)]
            return [Assign(place, targets, Refusal(why_missing(name)))]
        if name == "run" and len(words) == 1 and words[0]:
            return self._inlined(place, Path(words[0]).stem)
        return self._inlined(place, name) if name and not arguments else None

    def _inlined(self, place: Place, name: str) -> list[Statement] | None:
        """A script that another calls shares its variables, so its statements go where the call was."""
        with self._surroundings.script_body(name) as body:
            if body is None:
                return None
            for each in own_nodes(body):
                if isinstance(each, Jump) and each.word == "return":
                    return [Assign(place, [], Refusal(f"the called script '{name}' has a return. Make it a function"))]
            self._variables |= assigned_names(body)
            self._texts |= dict.fromkeys(assigned_names(body))
            opening = Comment(attrs.evolve(place, text=f"% From {name}.m"))
            return [opening, *self.block(body), Comment(Place(place.file, place.line, f"% End of {name}.m"))]

    def _clear(self, place: Place, words: list[str]) -> Declare:
        patterns = [word for word in words if word not in _CLEAR_WORDS and not word.startswith("-")]
        named = {name for pattern in patterns for name in fnmatch.filter(self._variables, pattern)}
        cleared = self._variables - named if "-except" in words or not patterns else named
        self._assigned = {name: None for name in self._assigned if name not in cleared}
        return Declare(place, "clear", [*map(Name, sorted(cleared))])

    def _load(self, place: Place, file: Node, words: list[str | None]) -> Assign:
        names = [word for word in words[1:] if word and not word.startswith("-")]
        try:
            if not names and words[0] is None:
                raise MatlabError("its name is only known while the script runs.")
            names = (
                names
                or self._saved.get(str(words[0]).removesuffix(".mat"))
                or self._surroundings.data_names(str(words[0]))
            )
        except MatlabError as error:
            return Assign(
                place,
                [],
                Refusal(
                    f"the variables that load makes are unknown: {error.message} Name them, or write s = load(...)"
                ),
            )
        if not all(map(_IDENTIFIER.fullmatch, names)):
            return Assign(place, [], Refusal("load needs plain names of variables"))
        self._variables |= set(names)
        self._assigned |= dict.fromkeys(names)
        self._texts |= dict.fromkeys(names)
        return Assign(place, [*map(Name, names)], call("load_variables", file, *map(Text, names)))

    def _save(self, place: Place, arguments: list[Node], words: list[str | None]) -> Assign:
        flags = [Text(word) for word in words if word and word.startswith("-")]
        file, *named = [pair for pair in zip(arguments, words, strict=True) if not (pair[1] or "").startswith("-")] or [
            (Text("matlab"), "matlab")
        ]
        if any(word is None for _, word in named):
            return Assign(place, [], Refusal("save needs the names of its variables as plain text"))
        names = [
            name for _, word in named for name in sorted(fnmatch.filter(self._variables, str(word))) or [str(word)]
        ] or list(self._assigned)
        self._saved.setdefault(str(file[1]).removesuffix(".mat"), []).extend(names)
        fields = [part for name in names for part in (Text(name), Brackets([[Name(name)]], is_cell=True))]
        return Assign(place, [], call("save", file[0], call("struct", *fields), *flags))

    def _expression(self, expression: Node) -> Node:
        if isinstance(expression, Apply):
            if (special := self._special_call(expression)) is not None:
                return special
            expression.base = self._expression(expression.base)
            expression.arguments = [*map(self._expression, expression.arguments)]
        elif isinstance(expression, Operation):
            expression.operands = [*map(self._expression, expression.operands)]
        elif isinstance(expression, Brackets):
            expression.rows = [[*map(self._expression, row)] for row in expression.rows]
        elif isinstance(expression, Lambda):
            expression.body = self._expression(expression.body)
        elif isinstance(expression, Field):
            if expression.name == "Map" and self._function_name(expression.base) == "containers":
                return Name("containers_Map")
            expression.base = self._expression(expression.base)
        return expression

    def _special_call(self, expression: Apply) -> Node | None:
        """A replacement for the call, if it needs one. Others may get new arguments."""
        name, arguments = self._function_name(expression), expression.arguments
        text = self._known_text(arguments[0]) if name and arguments else None
        if name == "inline":
            parameters = [*map(self._known_text, arguments[1:])]
            if text is None or not all(parameter and _IDENTIFIER.fullmatch(parameter) for parameter in parameters):
                return Refusal("inline needs texts that are known before the script runs")
            return _function_from(text, [*map(str, parameters)])
        if name == "vectorize" and arguments:
            inner = self._expression(arguments[0])
            if isinstance(inner, Lambda):
                return _function_from(_vectorized(inner.text), [])
            return (
                Text(_vectorized(text)) if text else Refusal("vectorize needs a text or an inline(...) as its argument")
            )
        if name in _TAKES_FUNCTION and text is not None:
            is_name = _IDENTIFIER.fullmatch(text) and len(text) > 1
            arguments[0] = (
                HandleTo(Name(text))
                if is_name
                else _function_from(
                    _vectorized(text) if name.startswith("ez") else text, [] if name.startswith("ez") else ["x"]
                )
            )
            if name == "str2func":
                return arguments[0]
        if name == "feval" and arguments and isinstance(arguments[0], HandleTo):
            return self._expression(Apply(arguments[0].name, arguments[1:]))
        if name == "narginchk":
            arguments.append(Name("nargin"))
        if name == "table" and not any(
            isinstance(each, Text) and each.value.lower() == "variablenames" for each in arguments
        ):
            columns = itertools.takewhile(lambda each: not isinstance(each, Text), arguments)
            names: list[Node] = [
                Text(each.word if isinstance(each, Name) else f"Var{place}") for place, each in enumerate(columns, 1)
            ]
            arguments += [Text("VariableNames"), Brackets([names], is_cell=True)]
        return None
