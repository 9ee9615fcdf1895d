"""From text to the porter's tree. This is the only file that knows tree-sitter-matlab's node names."""

import functools
import re
from typing import Any, TypeAlias

import attrs

from ..notices import import_extra
from .precedence import Token, grouped
from .tree import (
    Apply,
    Assign,
    Brackets,
    Branch,
    Choice,
    Comment,
    Declare,
    Field,
    Function,
    HandleTo,
    Jump,
    Lambda,
    Loop,
    Mark,
    Name,
    Node,
    Number,
    Operation,
    Place,
    PortError,
    Problem,
    Refusal,
    Statement,
    Text,
    Try,
    call,
    called_name,
)

DEEPEST = 1000  # levels of the syntax tree, in which each term of a sum counts as one
_OPERATIONS = (
    "binary_operator",
    "boolean_operator",
    "comparison_operator",
    "unary_operator",
    "not_operator",
    "postfix_operator",
    "_expression",
    "range",
)
_ASIDES = "comment", "line_continuation"
_JUMPS = {"break_statement": "break", "continue_statement": "continue", "return_statement": "return"}
_BLOCK_COMMENT = re.compile(r"[ \t]*%([{}])[ \t]*")

Syntax: TypeAlias = Any  # a node of tree-sitter's


@functools.cache
def _parser() -> Any:
    tree_sitter = import_extra("tree_sitter", "port", "The porter")
    return tree_sitter.Parser(tree_sitter.Language(import_extra("tree_sitter_matlab", "port", "The porter").language()))


def _text(syntax: Syntax) -> str:
    return str(syntax.text.decode())


def _parts(syntax: Syntax) -> list[Syntax]:
    return [child for child in syntax.named_children if child.type not in _ASIDES]


def _child(syntax: Syntax, kind: str) -> Syntax:
    return next((child for child in syntax.children if child.type == kind), None)


def _with_line_comments(text: str) -> str:
    """Block comments nest, which the parser does not know."""
    lines, depth = [], 0
    for line in text.split("\n"):
        mark = _BLOCK_COMMENT.fullmatch(line)
        is_mark = mark is not None and (mark[1] == "{" or depth > 0)
        depth += 0 if not (mark and is_mark) else 1 if mark[1] == "{" else -1
        lines.append("%" if is_mark else f"% {line}" if depth else re.sub(r"^(\s*%)\{", r"\1 {", line))
    return "\n".join(lines)


def _syntax_problems(root: Syntax, file: str, lines: list[str]) -> list[Problem]:
    problems = []
    pending = [(root, 0)]
    while pending:
        syntax, depth = pending.pop()
        row = min(syntax.start_point[0], len(lines) - 1)
        if depth > DEEPEST:
            return [Problem(file, row + 1, f"this is nested more than {DEEPEST} deep. Split the statement.")]
        is_trailing_comma = (
            syntax.type == "ERROR" and _text(syntax) == "," and syntax.parent.type == "multioutput_variable"
        )
        if syntax.is_missing or (syntax.type == "ERROR" and not is_trailing_comma):
            hint = (
                f"'{syntax.type}' is missing in"
                if syntax.is_missing
                else "a bracket, a quote or an 'end' may be missing, at or after"
            )
            problems.append(Problem(file, row + 1, f"syntax error: {hint}: {lines[row].strip()[:80]}"))
        if syntax.has_error or syntax.descendant_count + depth > DEEPEST:
            pending += [(child, depth + 1) for child in syntax.children]
    return sorted({problem.line: problem for problem in problems}.values())


def parse(text: str, file: str) -> list[Statement]:
    text = _with_line_comments(text.replace("\0", " ")) + "\n"
    root = _parser().parse(text.encode(errors="replace")).root_node
    lines = text.split("\n")
    if problems := _syntax_problems(root, file, lines):
        raise PortError(*problems)
    return _Reader(file, lines).block(root.children)


def parse_expression(text: str) -> Node | None:
    """For the text of an inline function; None if it is no expression."""
    try:
        statements = parse(f"f = {text};", "")
    except PortError:
        return None
    return statements[0].value if len(statements) == 1 and isinstance(statements[0], Assign) else None


class _Reader:
    def __init__(self, file: str, lines: list[str]) -> None:
        self._file = file
        self._lines = lines
        self._inner_comments: list[Syntax] = []  # from within the statement that is being read

    def _place(self, syntax: Syntax, *, is_block: bool = False) -> Place:
        row = syntax.start_point[0]
        starts_line = (
            not self._lines[row].encode(errors="replace")[: syntax.start_point[1]].strip()
            if syntax.start_point[1] < 200
            else False
        )
        text = self._lines[row].strip()[:200] if is_block else _text(syntax)
        return Place(
            self._file, row + 1, text, follows_blank=starts_line and row > 0 and not self._lines[row - 1].strip()
        )

    def _comments(self, syntax: Syntax, before: Place | None) -> list[Statement]:
        """A run of comment lines is one node. Its first may belong to the statement before."""
        comments: list[Statement] = []
        for row, line in enumerate(_text(syntax).split("\n"), syntax.start_point[0]):
            if (
                before
                and not comments
                and row == syntax.start_point[0]
                and not self._lines[row].lstrip().startswith("%")
                and not before.remark
            ):
                before.remark = line.strip()
            elif line.strip():
                comments.append(
                    Comment(
                        Place(
                            self._file,
                            row + 1,
                            line.strip(),
                            follows_blank=row > 0 and not self._lines[row - 1].strip(),
                        )
                    )
                )
        return comments

    def block(self, children: list[Syntax], before: Place | None = None) -> list[Statement]:
        statements: list[Statement] = []
        children = [inner for child in children for inner in (child.children if child.type == "block" else [child])]
        for index, child in enumerate(children):
            if child.type == "comment":
                statements += self._comments(child, before)
            elif child.is_named and child.type != "line_continuation":
                after = next(
                    (each.type for each in children[index + 1 : index + 3] if each.type != "line_continuation"), ""
                )
                made = self._statement(child, is_shown=after != ";")
                statements += [each for inner in self._inner_comments for each in self._comments(inner, None)]
                self._inner_comments = []
                statements += made
                before = made[-1].place if made and isinstance(made[-1], (Assign, Jump, Declare)) else None
        return statements

    def _body(self, syntax: Syntax, place: Place) -> list[Statement]:
        kinds = "block", "comment", "function_definition", "arguments_statement"
        return self.block([child for child in syntax.children if child.type in kinds], place)

    def _statement(self, syntax: Syntax, *, is_shown: bool) -> list[Statement]:
        kind, parts = syntax.type, _parts(syntax)
        place = self._place(syntax, is_block=kind.endswith(("_statement", "_definition")))
        if kind == "assignment":
            is_listed = parts[0].type == "multioutput_variable"
            targets = [
                self.expression(each) for each in (_parts(parts[0]) if is_listed else parts[:1]) if each.type != "ERROR"
            ]
            return [Assign(place, targets, self.expression(parts[1]), is_shown, is_listed)]
        if kind == "command":
            return [self._command(syntax, place, is_shown=is_shown)]
        if kind in ("if_statement", "switch_statement"):
            return self._choice(syntax, place)
        if kind == "for_statement":
            variable, source = _parts(_child(syntax, "iterator"))
            return [Loop(place, Name(_text(variable)), self.expression(source), self._body(syntax, place))]
        if kind == "while_statement":
            return [Loop(place, None, self.expression(parts[0]), self._body(syntax, place))]
        if kind == "try_statement":
            return [self._try(syntax, place)]
        if kind in _JUMPS:
            return [Jump(place, _JUMPS[kind])]
        if kind in ("global_operator", "persistent_operator"):
            return [Declare(place, kind.partition("_")[0], [Name(_text(part)) for part in parts])]
        if kind == "function_definition":
            return [self._function(syntax, place)]
        if kind == "arguments_statement":
            return [each for part in parts if part.type == "property" for each in self._default(part)]
        if kind == "class_definition":
            return [Assign(place, [], Refusal("classdef is not supported"))]
        return [Assign(place, [], self.expression(syntax), is_shown)]

    def _default(self, syntax: Syntax) -> list[Statement]:
        """Of an arguments block, the default values are kept; its checks become comments."""
        place, name, default = self._place(syntax), _text(syntax.children[0]), _child(syntax, "default_value")
        if "." in name:
            return [Assign(place, [], Refusal("name-value arguments in an arguments block are not supported"))]
        if default is None:
            return [Comment(attrs.evolve(place, text=f"% not checked: {place.text}"))]
        is_missing = Operation("~", [call("exist", Text(name), Text("var"))])
        return [
            Choice(
                place,
                None,
                [Branch(place, is_missing, [Assign(place, [Name(name)], self.expression(_parts(default)[0]))])],
            )
        ]

    def _command(self, syntax: Syntax, place: Place, *, is_shown: bool) -> Statement:
        name, *words = map(_text, _parts(syntax))
        if name.startswith("!"):
            return Assign(place, [], Refusal("shell commands (!) are not ported"))
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            return Assign(
                place, [], parse_expression(place.text) or Refusal(f"syntax error in '{name[:40]}'"), is_shown
            )
        texts: list[Node] = [
            Text(re.sub(r"'((?:[^']|'')*)'", lambda m: m[1].replace("''", "'"), word).strip('"')) for word in words
        ]
        return Assign(place, [], call(name, *texts) if words else Name(name), is_shown)

    def _choice(self, syntax: Syntax, place: Place) -> list[Statement]:
        first = self.expression(_parts(syntax)[0])
        is_switch = syntax.type == "switch_statement"
        opening = self._body(syntax, place)
        branches = [] if is_switch else [Branch(place, first, opening)]
        for clause in (part for part in _parts(syntax) if part.type.endswith("_clause")):
            at = self._place(clause, is_block=True)
            test = self.expression(_parts(clause)[0]) if clause.type in ("elseif_clause", "case_clause") else None
            branches.append(Branch(at, test, self._body(clause, at)))
        return [*opening, Choice(place, first, branches)] if is_switch else [Choice(place, None, branches)]

    def _try(self, syntax: Syntax, place: Place) -> Try:
        body, clause = self._body(syntax, place), _child(syntax, "catch_clause")
        if clause is None:
            return Try(place, body, None, [])
        at, name = self._place(clause, is_block=True), _child(clause, "identifier")
        handler = self._body(clause, at)
        if name is not None and name.start_point[0] > clause.start_point[0]:  # the handler's first statement
            is_shown = name.next_sibling is None or name.next_sibling.type != ";"
            return Try(place, body, None, [Assign(self._place(name), [], Name(_text(name)), is_shown), *handler])
        return Try(place, body, name and Name(_text(name)), handler)

    def _function(self, syntax: Syntax, place: Place) -> Function:
        output, parameters = _child(syntax, "function_output"), _child(syntax, "function_arguments")
        outputs = _parts(output) if output else []
        outputs = _parts(outputs[0]) if outputs and outputs[0].type == "multioutput_variable" else outputs
        name = _text(syntax.child_by_field_name("name"))
        return Function(
            place,
            name,
            [*map(_text, _parts(parameters))] if parameters else [],
            [*map(_text, outputs)],
            self._body(syntax, place),
        )

    def expression(self, syntax: Syntax) -> Node:
        kind = syntax.type
        if kind in _OPERATIONS:
            return grouped(self._tokens(syntax))
        if kind == "identifier":
            word = _text(syntax)
            return (
                Mark(word) if word == "end" else Name(word) if word.isascii() else Refusal(f"'{word}' is no valid name")
            )
        if kind == "number":
            return Number(_text(syntax))
        if kind == "string":
            text = _text(syntax)
            return Text(text[1:-1].replace(text[0] * 2, text[0]), text[0] == '"')
        if kind in ("spread_operator", "end_keyword", "ignored_argument"):
            return Mark(_text(syntax))
        parts = _parts(syntax)
        if kind == "parenthesis":
            return self.expression(parts[0])
        if kind in ("matrix", "cell"):
            self._inner_comments += [
                each for part in (syntax, *parts) for each in part.children if each.type == "comment"
            ]
            rows = [[self.expression(entry) for entry in _parts(row)] for row in parts]
            return Brackets([row for row in rows if row], kind == "cell", syntax.end_point[0] > syntax.start_point[0])
        if kind == "function_call":
            return self._applied(syntax, None)
        if kind == "field_expression":
            return functools.reduce(self._selected, parts[1:], self.expression(parts[0]))
        if kind == "lambda":
            names = [*map(_text, _parts(parts[0]))] if len(parts) > 1 else []
            return Lambda(names, self.expression(parts[-1]), _compact(syntax))
        if kind == "handle_operator":
            return HandleTo(Name(_text(syntax)[1:].strip()))
        return Refusal(f"'{_text(syntax)[:40]}' is not supported")

    def _selected(self, base: Node, syntax: Syntax) -> Node:
        if syntax.type == "function_call":
            return self._applied(syntax, base)
        if syntax.type == "field_expression":
            return functools.reduce(self._selected, _parts(syntax), base)
        return Field(base, _text(syntax) if syntax.type == "identifier" else self.expression(_parts(syntax)[0]))

    def _applied(self, syntax: Syntax, owner: Node | None) -> Node:
        head, listed = syntax.children[0], _child(syntax, "arguments")
        if _child(syntax, "@") or _child(syntax, "superclass"):
            return Refusal("calls of a superclass are not supported")
        arguments: list[Node] = []
        for child in listed.children if listed else ():
            if child.type == "=":  # Name=value
                arguments[-1] = Text(called_name(arguments[-1]))
            elif child.is_named and child.type not in _ASIDES:
                arguments.append(self.expression(child))
        base = self.expression(head) if owner is None else self._selected(owner, head)
        return Apply(base, arguments, _child(syntax, "{") is not None)

    def _tokens(self, syntax: Syntax) -> list[Token]:
        tokens: list[Token] = []
        pending, last_end = [syntax], -1
        while pending:
            each = pending.pop()
            if each.type in _OPERATIONS:
                pending += reversed(each.children)
            elif each.type not in _ASIDES:
                token = self.expression(each) if each.is_named else _text(each).strip().replace("!", "~")
                number = tokens[-1] if tokens and each.start_byte == last_end else None
                if isinstance(number, Number) and number.text.endswith(".") and token in ("*", "/", "\\", "^", "'"):
                    number.text, token = number.text[:-1], f".{token}"  # the dot of 1./x belongs to the operator
                tokens.append(token)
                last_end = each.end_byte
        return tokens


def _compact(syntax: Syntax) -> str:
    """The text as MATLAB shows it in a handle."""
    words, pending = [], [syntax]
    while pending:
        each = pending.pop()
        if each.type == "row" and each.prev_named_sibling is not None and each.prev_named_sibling.type == "row":
            words.append(";")
        if each.children and each.type != "string":
            pending += reversed(each.children)
        elif each.type not in _ASIDES:
            words.append("," if each.type == "," else _text(each).strip())
    return "".join(words)
