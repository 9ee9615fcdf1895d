"""Python for MATLAB's statements and functions."""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, cast

import attrs

from ..matlab.builtins.solvers import NAMED_OPERATORS
from ..matlab.declare import Builtin, Gives
from ..matlab.values import attribute_name
from .code import BAR, CannotPort, Code, comment_text, quoted
from .expressions import ExpressionWriter, whole_number
from .kinds import (
    ANY_DATA,
    ARRAY,
    ARRAYS,
    BOOL,
    CONTAINER,
    ELEMENT,
    FUNCTIONS,
    HANDLE,
    INT,
    NOT_YET,
    NUMBER,
    NUMERIC,
    SCALARS,
    STRUCT,
    TEXT,
    UNKNOWN,
    Kind,
)
from .scopes import Scope, Variable
from .toolboxes import why_missing
from .tree import (
    Apply,
    Assign,
    Brackets,
    Choice,
    Comment,
    Declare,
    Field,
    Function,
    Jump,
    Lambda,
    Loop,
    Mark,
    Name,
    Node,
    Number,
    Operation,
    Place,
    Problem,
    Statement,
    Try,
    arguments_of,
    assigned_names,
    root_of,
    walk,
)

INDENT = "    "


class Line(NamedTuple):
    text: str
    place: Place | None = None


class StatementWriter:
    """For one script or function."""

    def __init__(self, scope: Scope, expressions: ExpressionWriter, problems: set[Problem], depth: int = 0) -> None:
        self._scope = scope
        self._expressions = expressions
        self._names = expressions.names
        self._inference = expressions.inference
        self._operators = expressions.operators
        self._problems = problems
        self._depth = depth
        self._loops = 0
        self.lines: list[Line] = []

    def _add(self, text: str, place: Place | None = None, *, has_remark: bool = False) -> None:
        remark = f"  {comment_text(place.remark)}" if place and place.remark and has_remark else ""
        self.lines += [Line(INDENT * self._depth + line, place) for line in (text + remark).split("\n")]

    def _own_variables(self) -> list[Variable]:
        return [each for each in self._scope.variables.values() if each.owner is self._scope and not each.is_persistent]

    def script(self, body: list[Statement]) -> None:
        for inner in self._scope.functions.values():
            self._define(inner)
        self._top_level([each for each in body if not isinstance(each, Function)])

    def _define(self, scope: Scope) -> None:
        writer = StatementWriter(scope, self._expressions, self._problems, self._depth)
        writer._function(cast(Function, scope.source))
        self.lines += writer.lines + [Line("")] * (1 if self._depth else 2)

    def _function(self, source: Function) -> None:
        scope, names = self._scope, self._names
        if any(each.is_persistent and each.owner is scope for each in scope.variables.values()):
            self._add(f"{names.persistent(scope)} = {names.use('Workspace')}()")
            self.lines += [Line("")] * 2
        for place in source.heading:
            self._add(comment_text(place.text), place)
        fixed = [each for each in scope.parameters if each.name != "varargin"]
        has_rest = len(fixed) < len(scope.parameters)
        is_optional = scope.may_lack_arguments or scope.words & {"nargin", "exist"}
        parameters = [names.plain(each) + "=None" * bool(is_optional) for each in fixed] + ["*varargin"] * has_rest
        parameters += ["*"] * (not has_rest) + ["nargout=1"] if scope.takes_nargout else []
        self._add(f"def {names.function(scope)}({', '.join(parameters)}):", source.place, has_remark=True)
        self._depth += 1
        opening = len(list(itertools.takewhile(lambda each: isinstance(each, Comment), source.body)))
        self._block(source.body[:opening])
        start = len(self.lines)
        self._prologue(source.place, fixed, has_rest=has_rest)
        self._top_level([each for each in source.body[opening:] if not isinstance(each, Function)])
        if scope.outputs:
            self._add(self._return(), source.place)
        self._require_statement(start)

    def _prologue(self, place: Place, fixed: list[Variable], *, has_rest: bool) -> None:
        scope, names = self._scope, self._names
        outer = [
            names.plain(each)
            for each in scope.captured
            if each.owner and not each.is_persistent and each.name in assigned_names(cast(Function, scope.source).body)
        ]
        if outer:
            self._add(f"nonlocal {', '.join(outer)}")
        for word in sorted(scope.words & {"nargin", "nargout"}):
            self._inference.assign(scope.variables[word], Kind(INT, rounds=0))
        if "nargin" in scope.words:
            self._add(
                f"nargin = {names.use('count_given')}"
                f"({', '.join([*map(names.plain, fixed), *['*varargin'] * has_rest])})"
            )
        if has_rest:
            self._inference.assign(scope.parameters[-1], Kind(CONTAINER))
            self._add(f"varargin = {names.use('cells')}([*varargin])")
        for parameter in fixed:
            given = Code(names.plain(parameter), UNKNOWN if self._inference.knows_nothing else parameter.kind)
            value = self._stored(
                parameter,
                self._expressions.copied(
                    given, parameter.is_changed or parameter in scope.outputs or self._is_kept(parameter)
                ),
            )
            if value.text != given.text:
                self._add(f"{given.text} = {value.text}", place)
        for variable in self._own_variables():
            if variable.is_shared and not variable.is_parameter:
                self._start(variable)
        for inner in scope.functions.values():
            self._define(inner)

    def _is_kept(self, parameter: Variable) -> bool:
        """By a handle, which may outlive the call."""
        return parameter.is_shared or (
            bool(self._scope.outputs)
            and any(output.kind.may_be(HANDLE | STRUCT) for output in self._scope.outputs)
            and any(parameter in inner.captured for inner in self._scope.module.lambdas.values())
        )

    def _start(self, variable: Variable) -> None:
        if variable.starts_empty or (variable.is_changed and not variable.starts_unset):
            self._add(f"{self._names.variable(variable)} = {self._names.use('array')}([])")
        else:
            self._add(f"{self._names.variable(variable)} = None")

    def _top_level(self, body: list[Statement]) -> None:
        """A variable that needs a start gets it just before the first statement that mentions it."""
        waiting = {
            each: None
            for each in self._own_variables()
            if (each.starts_empty or each.starts_unset) and not (each.is_parameter or each.is_shared)
        }
        for variable in [each for each in waiting if each.starts_unset and self._scope.source]:
            self._start(variable)
            del waiting[variable]
        for statement in body:
            self._blank_before(statement)
            for name in walk([statement]) if waiting else ():
                if isinstance(name, Name) and isinstance(name.meaning, Variable) and name.meaning in waiting:
                    self._start(name.meaning)
                    del waiting[name.meaning]
            self._statement(statement)

    def _blank_before(self, statement: Statement) -> None:
        if (
            statement.place.follows_blank
            and self.lines
            and self.lines[-1].text
            and not self.lines[-1].text.endswith(":")
        ):
            self.lines.append(Line(""))

    def _block(self, body: list[Statement]) -> None:
        for statement in body:
            self._blank_before(statement)
            self._statement(statement)

    def _require_statement(self, start: int) -> None:
        if all(line.text.lstrip()[:1] in "#" for line in self.lines[start:]):
            self._add("pass")

    def _suite(self, head: str, place: Place, body: list[Statement], first: Sequence[str] = ()) -> None:
        self._add(f"{head}:", place, has_remark=True)
        self._depth += 1
        start = len(self.lines)
        for text in first:
            self._add(text, place)
        self._block(body)
        self._require_statement(start)
        self._depth -= 1

    def _guarded(self, place: Place, write: Callable[[], Code], nodes: Iterable[Node]) -> Code:
        """The code, or a call that raises in its place. Every missing name in it is reported."""
        try:
            return write()
        except CannotPort as error:
            missing = [
                why_missing(each.word)
                for each in walk(nodes)
                if isinstance(each, Name)
                and each.meaning is None
                and each.word != "load_variables"
                and each.word not in NAMED_OPERATORS
            ]
            self._problems.update(Problem(place.file, place.line, reason) for reason in (str(error), *missing))
            for line in place.text.split("\n"):
                self._add(comment_text(line.strip()), place)
            return Code(f"{self._names.use('not_ported')}({quoted(str(error))})", UNKNOWN)

    def _statement(self, statement: Statement) -> None:
        place = statement.place
        if isinstance(statement, Assign):
            self._assign(statement)
        elif isinstance(statement, Comment):
            self._add(comment_text(place.text), place)
        elif isinstance(statement, Choice):
            self._choice(statement)
        elif isinstance(statement, Loop):
            self._loop(statement)
        elif isinstance(statement, Try):
            self._try(statement)
        elif isinstance(statement, Declare):
            self._declare(statement)
        elif isinstance(statement, Jump):
            is_leaving = statement.word == "return" or not self._loops
            self._add(self._return() if is_leaving else statement.word, place, has_remark=True)

    def _return(self) -> str:
        scope = self._scope
        if scope.source is None:
            return "raise SystemExit"
        values = [self._names.variable(each) for each in scope.outputs]
        if values[-1:] == ["varargout"]:
            values[-1] = f"*{self._names.use('spread')}(varargout.content[:] if varargout is not None else None)"
        if scope.takes_nargout and values:
            return f"return {self._names.use('outputs')}({', '.join(['nargout', *values])})"
        return " ".join(["return", *values])

    def _declare(self, statement: Declare) -> None:
        """Only a variable that is grown or asked about can show that it was cleared."""
        self._add(comment_text(statement.place.text), statement.place)
        for variable in (name.meaning for name in statement.names if statement.word == "clear"):
            if (
                isinstance(variable, Variable)
                and (variable.is_changed or variable.starts_unset)
                and variable.owner is self._scope
            ):
                self._inference.assign(variable, Kind(ARRAY) if variable.is_grown else NOT_YET)
                self._start(variable)

    def _stored(self, variable: Variable, code: Code) -> Code:
        is_boxed = variable.is_grown or (
            variable.is_boxed and variable.owner is not None and not self._inference.knows_nothing
        )
        return self._operators.boxed(code) if is_boxed else code

    def _learn(self, variable: Variable, kind: Kind) -> None:
        is_repeated = self._loops or variable.owner is None or variable.is_persistent or variable.is_shared
        self._inference.assign(variable, kind.later if is_repeated else kind)

    def _reboxing(self, variable: Variable, kind: Kind) -> list[str]:
        """For a variable that a loop or an unpacking has just set."""
        name = self._names.variable(variable)
        stored = self._stored(variable, Code(name, kind)).text
        return [] if stored == name else [f"{name} = {stored}"]

    def _assign(self, statement: Assign) -> None:
        place, targets = statement.place, statement.targets
        variables = [
            root.meaning
            for root in map(root_of, targets)
            if isinstance(root, Name) and isinstance(root.meaning, Variable)
        ]
        self._expressions.keeps_handle_text = (
            (statement.is_shown and isinstance(statement.value, Lambda))
            or any(each.is_shown for each in variables)
            or "func2str" in self._scope.module.function_words
        )
        after: list[str] = []
        write = (
            functools.partial(self._assignment, statement, after)
            if targets
            else functools.partial(self._evaluation, statement, after)
        )
        code = self._guarded(place, write, [statement])
        if code.text.startswith(("not_ported(", "matlab_not_ported(")):
            for variable in variables:
                self._inference.assign(variable, UNKNOWN)
        elif statement.is_shown and variables:
            shown = ", ".join(
                f"{attribute_name(each.name)}={self._names.variable(each)}" for each in dict.fromkeys(variables)
            )
            after.append(f"{self._names.use('display')}({shown})")
        self._add(code.text, place, has_remark=True)
        for text in after:
            self._add(text, place)

    def _evaluation(self, statement: Assign, after: list[str]) -> Code:
        value = statement.value
        head = value.base if isinstance(value, Apply) else value
        meaning = head.meaning if isinstance(head, Name) else None
        arguments = arguments_of(value)
        if isinstance(meaning, Builtin) and meaning.name == "display" and arguments and isinstance(arguments[0], Name):
            return self._evaluation(Assign(statement.place, [], arguments[0], is_shown=True), after)
        code = self._expressions.outputs(value, 0)[0]
        is_variable = isinstance(value, Name) and isinstance(meaning, Variable)
        is_silent = (
            meaning.gives is Gives.NOTHING or meaning.name == "toc"
            if isinstance(meaning, Builtin)
            else isinstance(meaning, Scope) and not meaning.outputs
        )
        answer = self._scope.variables.get("ans")
        if answer and not (is_silent or is_variable):
            self._learn(answer, code.kind)
            after += [f"{self._names.use('display')}(ans=ans)"] * statement.is_shown
            return Code(f"ans = {self._stored(answer, code).text}", code.kind)
        if not statement.is_shown or is_silent:
            return code
        name = attribute_name(value.word) if is_variable and isinstance(value, Name) else "ans"
        return Code(f"{self._names.use('display')}({name}={code.text})", code.kind)

    def _assignment(self, statement: Assign, after: list[str]) -> Code:
        targets, value = statement.targets, statement.value
        first = targets[0]
        if (
            len(targets) == 1
            and isinstance(first, Apply)
            and not first.has_braces
            and isinstance(value, Brackets)
            and not value.rows
            and not value.is_cell
        ):
            return Code(f"del {self._part(first, NOT_YET)}", UNKNOWN)
        if statement.is_listed and len(targets) == 1 and (listed := self._list_assignment(first, value)):
            return listed
        codes = self._expressions.outputs(value, len(targets))
        if len(targets) == 1 and isinstance(first, Name) and isinstance(variable := first.meaning, Variable):
            self._learn(variable, codes[0].kind)
            code = self._expressions.copied(codes[0], self._could_share(variable, value))
            return Code(f"{self._names.variable(variable)} = {self._stored(variable, code).text}", code.kind)
        texts = []
        for target, code in zip(targets, codes, strict=False):
            if isinstance(target, Name) and isinstance(target.meaning, Variable):
                self._learn(target.meaning, code.kind)
                after += self._reboxing(target.meaning, code.kind)
                texts.append(self._names.variable(target.meaning))
            elif isinstance(target, Mark):
                texts.append("_")
            else:
                texts.append(self._part(target, code.kind))
        return Code(f"{', '.join(texts)} = {codes[0].text}", UNKNOWN)

    def _list_assignment(self, target: Node, value: Node) -> Code | None:
        """[c{:}] = f() and [s.x] = f(), which ask for as many outputs as the left side has places."""
        write, use = self._expressions.write, self._names.use
        if isinstance(target, Apply) and target.has_braces:
            part = Apply(target.base, target.arguments)
            has_marks = any(isinstance(each, Mark) for each in walk(target.arguments))
            places = write(part if has_marks or len(part.arguments) > 1 else part.arguments[0]).text
            call = self._expressions.outputs(value, 2, f"{use('numel')}({places})")[0].text
            return Code(f"{self._part(part, Kind(CONTAINER))} = {use('gathered')}({call})", UNKNOWN)
        if isinstance(target, Field) and isinstance(target.name, str) and isinstance(target.base, Name):
            self._part(target, UNKNOWN)
            owner = write(target.base).text
            call = self._expressions.outputs(value, 2, f"{use('numel')}({owner}) or 1")[0].text
            return Code(
                f"{use('set_each')}({owner}, {quoted(attribute_name(target.name))}, {use('gathered')}({call}))", UNKNOWN
            )
        return None

    def _could_share(self, variable: Variable, value: Node) -> bool:
        """Whether a later change in place could show through the other name."""
        root = root_of(value)
        source = root.meaning if isinstance(root, Name) else None
        if not isinstance(source, Variable):
            return False
        if isinstance(value, Apply) and not value.has_braces:  # an index copies; a handle may return what it holds
            return variable.is_changed and source.kind.may_be(FUNCTIONS)
        return not (source.is_plain_local and variable.is_plain_local) or (
            variable in self._scope.outputs and not isinstance(value, Name)
        )

    def _part(self, target: Node, kind: Kind) -> str:
        """The left side of an assignment to a part of a variable."""
        steps: list[Apply | Field] = []
        while isinstance(target, (Apply, Field)):
            steps.insert(0, target)
            target = target.base
        if not (isinstance(target, Name) and isinstance(target.meaning, Variable)):
            raise CannotPort("syntax error: this cannot be assigned to")
        self._inference.escape(kind)
        self._learn_parts(target.meaning, steps, kind)
        text = name = self._names.variable(target.meaning)
        is_nested = len(steps) > 1 or (isinstance(steps[0], Field) and isinstance(steps[0].name, Node))
        path = ""
        for step in steps:
            if isinstance(step, Apply):
                subscripts, _ = self._expressions.subscripts(Code(text, ANY_DATA), step.arguments)
                piece = ".content" * step.has_braces + f"[{subscripts}]"
            elif isinstance(step.name, Node):
                piece = f".field[{self._expressions.write(step.name).text}]"
            else:
                piece = f".{attribute_name(step.name)}"
            text = (
                f"{self._names.use('getfield')}({text}, {piece[7:-1]})"
                if piece.startswith(".field[") and isinstance(step, Field)
                else text + piece
            )
            path += piece.replace(".field[", "._named[", 1) if isinstance(step, Field) else piece
        return f"{self._names.use('into')}({name}){path}" if is_nested else name + path

    def _learn_parts(self, variable: Variable, steps: list[Apply | Field], kind: Kind) -> None:
        for step in reversed(steps):
            if isinstance(step, Field):
                self._inference.assign_field(step.name if isinstance(step.name, str) else None, kind)
                kind = Kind(STRUCT)
            else:
                kind = Kind(CONTAINER) if step.has_braces else kind.boxed
        # Numbers stay numbers, whatever is put among them.
        is_numeric = (
            variable.kind.may_be(NUMERIC)
            and variable.kind.only(NUMERIC)
            and not variable.starts_empty
            and variable.is_filled
        )
        self._inference.assign(variable, Kind(ARRAY) if is_numeric and not kind.may_be(STRUCT | CONTAINER) else kind)

    def _choice(self, statement: Choice) -> None:
        place, expressions = statement.place, self._expressions
        subject = None
        if (chosen := statement.subject) is not None:
            subject = self._guarded(place, lambda: expressions.write(chosen), [chosen])
            if not isinstance(chosen, Name):
                self._add(f"_switched = {subject.text}", place)
                subject = Code("_switched", subject.kind)
        for index, branch in enumerate(statement.branches):
            if (test := branch.test) is None:
                self._suite("else" if index else "if True", branch.place, branch.body)
                continue
            code = self._guarded(
                branch.place, functools.partial(expressions.write if subject else expressions.condition, test), [test]
            )
            if subject:
                are_alike = any(
                    subject.kind.only(forms) and code.kind.only(forms) for forms in (TEXT, SCALARS & ~ELEMENT)
                )
                code = (
                    Code(f"{subject.text} == {code.within(BAR)}", Kind(BOOL))
                    if are_alike
                    else self._operators.helper("matches", Kind(BOOL), subject, code)
                )
            self._suite(f"{'elif' if index else 'if'} {code.text}", branch.place, branch.body)

    def _loop(self, statement: Loop) -> None:
        place, source = statement.place, statement.source
        variable = statement.variable.meaning if statement.variable else None
        if isinstance(variable, Variable):
            code = self._guarded(place, lambda: self._iterated(source), [source])
            self._inference.assign(variable, code.kind)
            head, first = f"for {self._names.variable(variable)} in {code.text}", self._reboxing(variable, code.kind)
        else:
            head, first = (
                f"while {self._guarded(place, lambda: self._expressions.condition(source), [source]).text}",
                [],
            )
        self._loops += 1
        self._suite(head, place, statement.body, first)
        self._loops -= 1

    def _iterated(self, source: Node) -> Code:
        """With the kind of the loop's variable."""
        expressions = self._expressions
        if not (isinstance(source, Operation) and source.operator == ":"):
            code = expressions.write(source)
            text = code.text if code.kind.only(ARRAYS) else self._operators.helper("columns", code.kind, code).text
            return Code(text, code.kind.boxed.joined(code.kind.element))
        start, *steps, stop = map(expressions.write, source.operands)
        step = whole_number(source.operands[1]) if steps else 1
        if not (start.kind.forms and stop.kind.forms):
            return Code("()", NOT_YET)
        if step and start.kind.only(INT) and stop.kind.only(INT):
            limit = expressions.shifted(
                Operation("+", [source.operands[-1], Number("0")])
                if step < 0 and whole_number(source.operands[-1]) is None
                else source.operands[-1],
                1 if step > 0 else -1,
            )
            is_positive = (start if step > 0 else stop).kind.is_positive
            return Code(f"range({start.text}, {limit.text}{f', {step}' * (step != 1)})", Kind(INT, is_positive, 0))
        kind = Kind(ELEMENT if start.kind.may_be(TEXT | CONTAINER) else NUMBER)
        return self._operators.helper("colon", kind, start, *steps, stop)

    def _try(self, statement: Try) -> None:
        place = statement.place
        self._suite("try", place, statement.body)
        variable = statement.error.meaning if statement.error else None
        at = attrs.evolve(place, remark="")
        if isinstance(variable, Variable):
            self._inference.assign(variable, ANY_DATA)
            self._suite(
                "except Exception as _error",
                at,
                statement.handler,
                [f"{self._names.variable(variable)} = {self._names.use('caught')}(_error)"],
            )
        else:
            self._suite("except Exception", at, statement.handler)
