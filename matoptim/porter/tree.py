"""The porter's own small syntax tree."""

from collections.abc import Iterable, Iterator
from typing import cast

import attrs


@attrs.frozen(order=True)
class Problem:
    file: str
    line: int
    reason: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.reason}"


class PortError(Exception):
    """Nothing can be written."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


@attrs.define(eq=False)
class Node:
    def children(self) -> Iterator["Node"]:
        pending = [getattr(self, name) for name in cast(tuple[str, ...], self.__match_args__)]
        for part in pending:
            if isinstance(part, Node):
                yield part
            elif isinstance(part, list):
                pending += part


def walk(nodes: Iterable[Node]) -> Iterator[Node]:
    pending = list(nodes)
    for each in pending:
        yield each
        pending += each.children()


@attrs.define(eq=False)
class Number(Node):
    text: str


@attrs.define(eq=False)
class Text(Node):
    value: str
    is_string: bool = False  # in double quotes


@attrs.define(eq=False)
class Name(Node):
    word: str
    meaning: object = attrs.field(default=None, kw_only=True)  # a variable, a function's scope or a built-in


@attrs.define(eq=False)
class Mark(Node):
    """A lone ':', 'end' or '~'."""

    word: str


@attrs.define(eq=False)
class Operation(Node):
    """With one operand or two. A range has the operator ':' and two or three."""

    operator: str
    operands: list[Node]


@attrs.define(eq=False)
class Brackets(Node):
    rows: list[list[Node]]
    is_cell: bool = False
    spans_lines: bool = False


@attrs.define(eq=False)
class Apply(Node):
    """A call or an index: the names decide which."""

    base: Node
    arguments: list[Node]
    has_braces: bool = False


@attrs.define(eq=False)
class Field(Node):
    base: Node
    name: str | Node


@attrs.define(eq=False)
class Lambda(Node):
    parameters: list[str]
    body: Node
    text: str


@attrs.define(eq=False)
class HandleTo(Node):
    name: Name


@attrs.define(eq=False)
class Refusal(Node):
    """What cannot be ported."""

    reason: str


@attrs.define
class Place:
    file: str
    line: int
    text: str = ""  # the statement in MATLAB, or the first line of a block
    remark: str = ""  # the comment at the end of its line
    follows_blank: bool = False


@attrs.define(eq=False)
class Statement(Node):
    place: Place


@attrs.define(eq=False)
class Comment(Statement):
    pass


@attrs.define(eq=False)
class Assign(Statement):
    """Without targets, an expression on its own."""

    targets: list[Node]
    value: Node
    is_shown: bool = False
    is_listed: bool = False  # the targets are in square brackets


@attrs.define(eq=False)
class Branch(Statement):
    """One arm of an if or a switch. Without a test, the last resort."""

    test: Node | None
    body: list[Statement]


@attrs.define(eq=False)
class Choice(Statement):
    """A switch if it has a subject, and else an if."""

    subject: Node | None
    branches: list[Branch]


@attrs.define(eq=False)
class Loop(Statement):
    """A for over `source` if it has a variable, and else a while."""

    variable: Name | None
    source: Node
    body: list[Statement]


@attrs.define(eq=False)
class Try(Statement):
    body: list[Statement]
    error: Name | None
    handler: list[Statement]


@attrs.define(eq=False)
class Jump(Statement):
    word: str


@attrs.define(eq=False)
class Declare(Statement):
    word: str  # global, persistent or clear
    names: list[Name]


@attrs.define(eq=False)
class Function(Statement):
    name: str
    parameters: list[str]
    outputs: list[str]
    body: list[Statement]
    heading: list[Place] = attrs.field(factory=list)  # the comments just above it


def root_of(target: Node) -> Node:
    while isinstance(target, (Apply, Field)):
        target = target.base
    return target


def called_name(expression: Node) -> str:
    """Of `name` or `name(...)`; otherwise ''."""
    base = expression.base if isinstance(expression, Apply) and not expression.has_braces else expression
    return base.word if isinstance(base, Name) else ""


def arguments_of(expression: Node) -> list[Node]:
    return expression.arguments if isinstance(expression, Apply) else []


def call(name: str, *arguments: Node) -> Apply:
    return Apply(Name(name), list(arguments))


def own_nodes(body: Iterable[Node]) -> Iterator[Node]:
    """As `walk`, but without the functions that are defined inside."""
    return walk(each for each in body if not isinstance(each, Function))


def assigned_names(body: Iterable[Node]) -> set[str]:
    targets: list[Node | None] = []
    for each in own_nodes(body):
        if isinstance(each, Assign):
            targets += map(root_of, each.targets)
        elif isinstance(each, Declare) and each.word != "clear":
            targets += each.names
        elif isinstance(each, (Loop, Try)):
            targets.append(each.variable if isinstance(each, Loop) else each.error)
    return {target.word for target in targets if isinstance(target, Name)}
