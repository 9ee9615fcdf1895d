"""Decides for each name whether it is a variable or a function, and notes how each variable is used."""

from collections.abc import Iterator
from typing import Protocol, cast

from ..matlab.declare import BUILTINS, Builtin
from .scopes import Module, Scope, Variable
from .tree import (
    Apply,
    Assign,
    Choice,
    Declare,
    Field,
    Function,
    HandleTo,
    Jump,
    Lambda,
    Loop,
    Name,
    Node,
    Number,
    Statement,
    Text,
    Try,
    arguments_of,
    assigned_names,
    called_name,
    root_of,
)

_COUNTS = "nargin", "nargout"


class Library(Protocol):
    globals: dict[str, Variable]

    def function(self, name: str, caller: Module) -> Scope | None:
        """The function of the file of this name."""


def declare_functions(body: list[Statement], scope: Scope) -> None:
    for function in body:
        if isinstance(function, Function):
            inner = scope.functions[function.name] = Scope(scope.module, function, scope)
            declare_functions(function.body, inner)


def all_functions(scope: Scope) -> Iterator[Scope]:
    for inner in scope.functions.values():
        yield inner
        yield from all_functions(inner)


class Resolver:
    """For the body of one script or function, in the order in which it runs."""

    def __init__(self, scope: Scope, library: Library) -> None:
        self._scope = scope
        self._library = library
        self._lambdas: list[Scope] = []
        self._later: set[str] = set()  # names that are assigned somewhere
        self._sure: set[str] = set()  # those that are assigned on every path to here
        self._loops = 0

    def resolve(self, body: list[Statement]) -> None:
        scope, source = self._scope, self._scope.source
        self._later = assigned_names(body)
        if isinstance(source, Function):
            scope.parameters = [self._parameter(scope, name, place) for place, name in enumerate(source.parameters)]
            scope.outputs = [scope.variables.get(name) or Variable(name, scope) for name in source.outputs]
            self._sure = set(source.parameters)
            # A variable that only a nested function assigns is shared too.
            self._later |= {
                name
                for inner in all_functions(scope)
                if isinstance(inner.source, Function)
                for name in assigned_names(inner.source.body) - {*inner.source.parameters, *inner.source.outputs}
            }
        self._block(body)
        self._returning()
        scope.variables = {output.name: output for output in scope.outputs} | scope.variables
        for inner in scope.functions.values():
            assert isinstance(inner.source, Function)
            Resolver(inner, self._library).resolve(inner.source.body)

    @staticmethod
    def _parameter(scope: Scope, name: str, place: int) -> Variable:
        name = f"_{place + 1}" if name == "~" or name in scope.variables else name
        return scope.variables.setdefault(name, Variable(name, scope, is_parameter=True, assignments=1))

    def _returning(self) -> None:
        for output in self._scope.outputs:
            output.starts_unset |= output.name not in self._sure

    def _block(self, body: list[Statement]) -> None:
        for statement in body:
            self._statement(statement)

    def _paths(self, bodies: list[list[Statement]]) -> None:
        """Of which one is taken."""
        before, ends = self._sure, []
        for body in bodies:
            self._sure = set(before)
            self._block(body)
            ends.append(self._sure)
        self._sure = set.intersection(*ends)

    def _statement(self, statement: Statement) -> None:
        if isinstance(statement, Assign):
            self._expression(statement.value)
            value = statement.value
            if isinstance(value, Text) and statement.targets:
                named: list[Node] = [value]
                self._name_functions(named)
                statement.value = named[0]
            for target in statement.targets:
                self._target(target)
                if isinstance(target, Name) and isinstance(target.meaning, Variable):
                    target.meaning.is_filled &= called_name(value) in ("zeros", "ones", "nan", "NaN", "eye", "linspace")
            shown = statement.targets or [statement.value] if statement.is_shown else []
            for each in [
                *shown,
                *(arguments_of(statement.value) if called_name(statement.value) in ("disp", "display") else ()),
            ]:
                if isinstance(each, Name) and isinstance(each.meaning, Variable):
                    each.meaning.is_shown = True
        elif isinstance(statement, Choice):
            for test in (statement.subject, *(branch.test for branch in statement.branches)):
                self._expression(test)
            is_complete = any(branch.test is None for branch in statement.branches)
            self._paths([branch.body for branch in statement.branches] + [[]] * (not is_complete))
        elif isinstance(statement, Loop):
            self._expression(statement.source)
            self._loops += 1
            before = set(self._sure)
            self._target(statement.variable)
            self._block(statement.body)
            self._sure &= before
            self._loops -= 1
        elif isinstance(statement, Try):
            self._paths([statement.body, []])
            self._target(statement.error)
            self._paths([statement.handler, []])
        elif isinstance(statement, Declare):
            self._declare(statement)
        elif isinstance(statement, Jump) and statement.word == "return":
            self._returning()

    def _declare(self, statement: Declare) -> None:
        variables = self._scope.variables
        for name in statement.names:
            if statement.word == "global":
                variables[name.word] = self._library.globals.setdefault(
                    name.word, Variable(name.word, None, assignments=2)
                )
            elif statement.word == "persistent":
                variables[name.word] = Variable(name.word, self._scope, is_persistent=True, assignments=2)
            name.meaning = variables.get(name.word)
            if statement.word != "clear":
                self._sure.add(name.word)
            elif self._loops and name.meaning is None:
                name.meaning = self._own(name.word)

    def _own(self, word: str) -> Variable:
        scope = self._scope
        output = next((each for each in scope.outputs if each.name == word), None)
        return scope.variables.setdefault(word, output or self._enclosing(word) or Variable(word, scope))

    def _enclosing(self, word: str) -> Variable | None:
        """A variable of the function that this one is nested in."""
        outer = self._scope.parent
        while outer and outer.source is not None:
            if variable := outer.variables.get(word):
                variable.is_shared = True
                variable.assignments += 1
                self._scope.captured[variable] = None
                return variable
            outer = outer.parent
        return None

    def _target(self, target: Node | None) -> None:
        root = root_of(target) if target else None
        if not isinstance(root, Name):
            return
        part, first = target, None
        while isinstance(part, (Apply, Field)):
            for inner in part.arguments if isinstance(part, Apply) else [part.name]:
                self._expression(inner if isinstance(inner, Node) else None)
            part, first = part.base, part
        variable = root.meaning = self._own(root.word)
        if first is None:
            variable.assignments += 2 if self._loops else 1
        else:
            variable.is_changed = True
            variable.is_grown |= isinstance(first, Apply)
            variable.starts_empty |= root.word not in self._sure and variable.owner is self._scope
        self._sure.add(root.word)

    def _function(self, word: str) -> Scope | Builtin | None:
        scope: Scope | None = self._scope
        while scope and word not in scope.functions:
            scope = scope.parent
        found = (
            scope.functions[word] if scope else self._library.function(word, self._scope.module) or BUILTINS.get(word)
        )
        if found:
            self._scope.module.function_words[word] = found
        return found

    def _name(self, name: Name) -> None:
        word = name.word
        for depth, inner in reversed(list(enumerate(self._lambdas))):
            if word in inner.variables:
                name.meaning = inner.variables[word]
                for user in self._lambdas[depth + 1 :]:
                    user.captured[inner.variables[word]] = None
                return
        variable = self._scope.variables.get(word) or self._enclosing(word)
        if variable is None and word in _COUNTS and self._scope.source:
            self._scope.words.add(word)
            variable = self._own(word)
        function = None if variable else self._function(word)
        if variable is None and function is None and (word in self._later or word == "ans"):
            variable = self._own(word)
        name.meaning = variable or function
        for user in self._lambdas if variable else ():
            user.captured[cast(Variable, variable)] = None

    def _expression(self, expression: Node | None) -> None:
        if isinstance(expression, Name):
            self._name(expression)
        elif isinstance(expression, HandleTo):
            expression.name.meaning = self._function(expression.name.word)
        elif isinstance(expression, Lambda):
            inner = self._scope.module.lambdas[expression] = Scope(self._scope.module, expression, self._scope)
            inner.parameters = [self._parameter(inner, name, place) for place, name in enumerate(expression.parameters)]
            self._lambdas.append(inner)
            self._expression(expression.body)
            self._lambdas.pop()
        elif expression is not None:
            for child in expression.children():
                self._expression(child)
            if isinstance(expression, Apply):
                self._applied(expression)

    def _applied(self, expression: Apply) -> None:
        meaning = expression.base.meaning if isinstance(expression.base, Name) else None
        if isinstance(meaning, Variable) and not expression.has_braces:
            meaning.is_indexed = True
            meaning.may_be_called |= not all(
                isinstance(each, Number) and each.text.isdigit() and int(each.text) for each in expression.arguments
            )
        if (
            isinstance(meaning, Builtin)
            and meaning.name == "exist"
            and isinstance(asked := [*expression.arguments, None][0], Text)
        ):
            kind = expression.arguments[1:]
            if (
                isinstance(kind[0], Text) and kind[0].value == "var"
                if kind
                else asked.value in self._later | self._sure
            ):
                variable = self._own(asked.value) if asked.value in self._later | self._scope.variables.keys() else None
                expression.arguments = [Name(asked.value, meaning=variable)]
                expression.base = Name("exist", meaning="variable")
                self._scope.words.add("exist")
                if variable:
                    variable.starts_unset = True
        if not isinstance(meaning, Builtin) or meaning.topic.startswith(("Solvers", "Integration")):
            self._name_functions(expression.arguments)

    def _name_functions(self, arguments: list[Node]) -> None:
        """Text that names one of the project's functions may be called by whoever gets it."""
        for place, each in enumerate(arguments):
            if (
                isinstance(each, Text)
                and each.value.isidentifier()
                and each.value not in BUILTINS
                and (found := self._function(each.value))
            ):
                arguments[place] = Apply(
                    Name("FunctionName", meaning="helper"), [each, HandleTo(Name(each.value, meaning=found))]
                )
