"""Python for MATLAB's expressions."""

import functools
import re
from typing import cast

from ..matlab.builtins.solvers import NAMED_OPERATORS
from ..matlab.declare import Builtin, Gives
from ..matlab.values import attribute_name
from .code import ATOM, LAMBDA, SIGN, CannotPort, Code, Names, quoted
from .inference import Inference
from .kinds import (
    ANY_DATA,
    ARRAY,
    ARRAYS,
    BOOL,
    CONTAINER,
    DATA,
    ELEMENT,
    FLOAT,
    FUNCTIONS,
    HANDLE,
    INT,
    LOGICAL,
    MASK,
    NOT_YET,
    NUMBER,
    NUMERIC,
    OPAQUE,
    SCALARS,
    STRUCT,
    TEXT,
    UNBOUNDED,
    UNKNOWN,
    Kind,
    combined,
)
from .operators import OperatorWriter, infix
from .scopes import Scope, Variable
from .toolboxes import why_missing
from .tree import (
    Apply,
    Brackets,
    Field,
    HandleTo,
    Lambda,
    Mark,
    Name,
    Node,
    Number,
    Operation,
    Refusal,
    Text,
    arguments_of,
    walk,
)

_END_OFFSET = "+", "-"


def whole_number(node: Node) -> int | None:
    if isinstance(node, Operation) and node.operator == "-" and len(node.operands) == 1:
        inner = whole_number(node.operands[0])
        return None if inner is None else -inner
    return int(node.text) if isinstance(node, Number) and node.text.isdigit() and len(node.text) < 16 else None


def _split_offset(node: Node) -> tuple[Node | None, int]:
    """As something plus a whole number."""
    if (number := whole_number(node)) is not None:
        return None, number
    if (
        isinstance(node, Operation)
        and node.operator in _END_OFFSET
        and (number := whole_number(node.operands[-1])) is not None
        and len(node.operands) == 2
    ):
        return node.operands[0], number if node.operator == "+" else -number
    return node, 0


def _is_mark(node: Node | None, word: str) -> bool:
    return isinstance(node, Mark) and node.word == word


def _is_template(text: Text, arguments: list[Node]) -> bool:
    return text is arguments[0] or (text is arguments[1] and isinstance(arguments[0], Number))


def _with_python_escapes(template: str) -> str:
    """A real line break means the same in a format, and reads better than two backslashes."""
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": "\t"}.get(match[1], match[0]), template)


def _number(text: str) -> Code:
    if re.fullmatch(r"0[xX][0-9a-fA-F]+|0[bB][01]+", text):
        return Code(text, Kind(INT, int(text, 0) > 0, 0))
    if text.isdigit() and len(text) < 16:
        return Code(str(int(text)), Kind(INT, int(text) > 0, 0))
    spelled = re.sub("[dD]", "e", text)
    if spelled[-1] in "ijIJ":
        return Code(spelled[:-1] + "j", Kind(FLOAT))
    try:
        value = float(spelled)
    except ValueError:
        raise CannotPort(f"the number {text} is not supported") from None
    return Code(
        spelled + ".0" * spelled.isdigit(),
        Kind(FLOAT, value > 0, 0 if 1e-30 < value < 1e30 or not value else UNBOUNDED),
    )


class ExpressionWriter:
    def __init__(self, names: Names, inference: Inference) -> None:
        self.names = names
        self.inference = inference
        self.operators = OperatorWriter(names)
        self.keeps_handle_text = False
        self._ends: list[tuple[Code, int, int]] = []  # the array, and which subscript of how many
        self._bound: list[Variable] = []  # those that the enclosing lambdas hold as defaults

    def write(self, node: Node) -> Code:
        if isinstance(node, Number):
            return _number(node.text)
        if isinstance(node, Operation):
            return self._operation(node)
        if isinstance(node, (Name, Apply)):
            return self.outputs(node, 1)[0]
        if isinstance(node, Text):
            text = Code(quoted(node.value), Kind(TEXT))
            return self.operators.helper("string", Kind(CONTAINER), text) if node.is_string else text
        if isinstance(node, Brackets):
            return self._brackets(node)
        if isinstance(node, Field):
            return self._field(node)
        if isinstance(node, Lambda):
            return self._lambda(node)
        if isinstance(node, HandleTo):
            return self._handle(node.name)
        if _is_mark(node, "end") and self._ends:
            return self._extent(*self._ends[-1])
        if _is_mark(node, ":"):
            return Code('":"', Kind(TEXT))
        raise CannotPort(node.reason if isinstance(node, Refusal) else "syntax error: 'end' or '~' is out of place")

    def condition(self, node: Node) -> Code:
        """Where Python tests the truth itself. There MATLAB's & and | short-circuit too, on scalars."""
        if isinstance(node, Operation) and node.operator in ("&&", "||", "&", "|"):
            is_short = len(node.operator) == 2
            left, right = map(self.condition if is_short else self.write, node.operands)
            if is_short or (left.kind.only(SCALARS) and right.kind.only(SCALARS)):
                return infix(left, "and" if node.operator[0] == "&" else "or", right, Kind(BOOL))
            return self.operators.binary(node.operator, left, right)
        return self.write(node)

    def variable(self, variable: Variable) -> Code:
        text = self.names.plain(variable) if variable in self._bound else self.names.variable(variable)
        return Code(text, self.inference.of(variable, self.names.module))

    def _operation(self, node: Operation) -> Code:
        operands = [*map(self.write, node.operands)]
        if node.operator == ":":
            is_text = operands[0].kind.may_be(TEXT | CONTAINER)
            return self.operators.helper("colon", Kind(ARRAY | CONTAINER * is_text), *operands)
        return (
            self.operators.unary(node.operator, *operands)
            if len(operands) == 1
            else self.operators.binary(node.operator, *operands)
        )

    def _brackets(self, node: Brackets) -> Code:
        rows = [[*map(self.write, row)] for row in node.rows]
        entries = [entry for row in rows for entry in row]
        for entry in entries:
            self.inference.escape(entry.kind)
        listed = [f"[{', '.join(entry.text for entry in row)}]" for row in rows]
        is_column = len(rows) > 1 and len(entries) == len(rows) and not node.is_cell
        listed = [entry.text for entry in entries] if is_column else listed
        joined = (
            "".join(f"\n    {row}," for row in listed) + "\n"
            if node.spans_lines and len(rows) > 1
            else ", ".join(listed)
        )
        if node.is_cell:
            return Code(f"{self.names.use('cells')}({joined})", Kind(CONTAINER))
        kind = functools.reduce(
            Kind.joined, (entry.kind.boxed for entry in entries), NOT_YET if entries else Kind(ARRAY)
        )
        forms = ARRAYS if kind.may_be(DATA) else kind.forms
        forms = CONTAINER if any(entry.kind.forms and entry.kind.only(TEXT | CONTAINER) for entry in entries) else forms
        if any(entry.kind.forms and entry.kind.only(NUMERIC) for entry in entries):
            forms &= ~MASK
        forms |= DATA * (kind.may_be(DATA) and forms == ARRAYS)  # it may be a single struct
        text = f"{self.names.use('column' if is_column else 'array')}({joined if len(rows) == 1 else f'[{joined}]'})"
        return Code(text, Kind(forms) if forms else NOT_YET)

    def _field(self, node: Field) -> Code:
        base = self.write(node.base)
        is_tracked = base.kind.only(STRUCT | ARRAY | NUMBER)
        if isinstance(node.name, Node):
            return self.operators.helper("getfield", UNKNOWN, base, self.write(node.name))
        text = f"{base.within(ATOM)}.{attribute_name(node.name)}"
        kind = self.inference.field(node.name) if is_tracked else UNKNOWN
        return Code(text, kind if kind.forms or not self.inference.is_settling else UNKNOWN)

    def _handle(self, name: Name) -> Code:
        meaning = name.meaning
        if isinstance(meaning, Scope):
            return Code(self.names.function(meaning), Kind(HANDLE, handles=frozenset([meaning])))
        if isinstance(meaning, Builtin) and meaning.gives is not Gives.CONSTANT:
            return Code(self.names.use(meaning.name), Kind(OPAQUE))
        operator = next((each for each in NAMED_OPERATORS if each.lower() == name.word.lower()), None)
        if operator is None:
            raise CannotPort(why_missing(name.word))
        return Code(quoted(operator), Kind(TEXT))

    def _lambda(self, node: Lambda) -> Code:
        """A handle keeps the values that its variables have now; defaults do that in Python."""
        scope = self.names.module.lambdas[node]
        changing = [
            each for each in scope.captured if (each.assignments > 1 or each.is_changed) and each not in self._bound
        ]
        values = [self.variable(each) for each in changing]
        defaults = [
            f"{self.names.plain(each)}={self.copied(value, each.is_changed).text}"
            for each, value in zip(changing, values, strict=True)
        ]
        outer_ends, self._ends = self._ends, []
        self._bound += changing
        try:
            if self._may_give_several(node.body):
                self.inference.forward_nargout(scope)
            is_forwarding = scope.forwards_nargout and isinstance(node.body, (Apply, Name))
            body = self.outputs(node.body, 1, "nargout")[0] if is_forwarding else self.write(node.body)
        finally:
            self._ends = outer_ends
            del self._bound[len(self._bound) - len(changing) :]
        self.inference.has_changed |= scope.result.joined(body.kind) != scope.result
        scope.result = scope.result.joined(body.kind)
        parameters = [self.names.plain(each) for each in scope.parameters]
        text = body.text
        if "varargin" in scope.variables:
            self.inference.assign(scope.variables["varargin"], Kind(CONTAINER))
            parameters[-1] = "*varargin"
            text = f"(lambda varargin: {text})({self.names.use('cells')}([*varargin]))"
        defaults += ["nargout=1"] * is_forwarding
        star = ["*"] * (bool(defaults) and "varargin" not in scope.variables)
        code = Code(
            f"lambda {', '.join(parameters + star + defaults)}: {text}".replace("lambda :", "lambda:", 1),
            Kind(HANDLE, handles=frozenset([scope])),
            LAMBDA,
        )
        return (
            self.operators.helper("Handle", code.kind, code, Code(quoted(node.text), Kind(TEXT)))
            if self.keeps_handle_text
            else code
        )

    def _may_give_several(self, body: Node) -> bool:
        base = body.base if isinstance(body, Apply) else None
        meaning = base.meaning if isinstance(base, Name) else None
        if isinstance(meaning, Variable):
            return (meaning.kind.may_be(OPAQUE) and meaning.kind.only(FUNCTIONS)) or any(
                isinstance(h, Scope) and h.takes_nargout for h in meaning.kind.handles
            )
        return (
            meaning.takes_nargout
            if isinstance(meaning, Scope)
            else isinstance(meaning, Builtin) and meaning.name in ("deal", "feval")
        )

    def copied(self, code: Code, is_needed: bool) -> Code:
        is_constant = code.kind.only((SCALARS & ~ELEMENT) | TEXT | FUNCTIONS)
        return self.operators.helper("copy", code.kind, code) if is_needed and not is_constant else code

    def outputs(self, node: Node, nargout: int, forwarded: str = "") -> list[Code]:
        """The same text for each output of a call, with that output's kind."""
        base = node.base if isinstance(node, Apply) else node
        meaning = base.meaning if isinstance(base, Name) else None
        if isinstance(base, Name) and not isinstance(meaning, Variable):
            if isinstance(node, Apply) and node.has_braces and meaning:
                raise CannotPort(f"'{base.word}' is a function, which takes no braces")
            text, kinds = self._call(base, arguments_of(node), nargout, forwarded)
        elif isinstance(node, Apply):
            text, kinds = self._applied(node, nargout, forwarded)
        else:
            code = self.variable(meaning) if isinstance(meaning, Variable) else self.write(node)
            return [code] if nargout < 2 else [Code(code.text, UNKNOWN)] * nargout
        return [Code(text, kind) for kind in kinds]

    def _arguments(self, nodes: list[Node], builtin: Builtin | None = None) -> tuple[list[str], list[Kind], bool]:
        """The texts, the kinds as far as their places are known, and whether a list is spread among them."""
        texts, kinds, is_spread = [], [], False
        for node in nodes:
            if (
                isinstance(node, Brackets)
                and not (node.rows or node.is_cell)
                and builtin
                and builtin.topic.startswith("Solvers")
            ):
                texts.append("[]")
                kinds += [Kind(ARRAY)] * (not is_spread)
                continue
            is_plain = isinstance(node, Text) and builtin is not None and builtin.reads_text_alike
            code = Code(quoted(node.value), Kind(TEXT)) if is_plain and isinstance(node, Text) else self.write(node)
            if (
                isinstance(node, Text)
                and builtin
                and builtin.name in ("fprintf", "sprintf")
                and _is_template(node, nodes)
            ):
                code = self.write(Text(_with_python_escapes(node.value), node.is_string and not is_plain))
            if isinstance(node, Apply) and node.has_braces and not code.kind.may_be(ELEMENT):
                texts.append(f"*{self.names.use('spread')}({code.text})")
                is_spread = True
                continue
            texts.append(code.text)
            if is_spread:
                self.inference.escape(code.kind)
            else:
                kinds.append(code.kind)
        return texts, kinds, is_spread

    def _call(self, name: Name, nodes: list[Node], nargout: int, forwarded: str) -> tuple[str, list[Kind]]:
        meaning = name.meaning
        if meaning == "variable":  # exist, asked about one
            variable = cast(Name, nodes[0]).meaning
            return f"int({self.variable(variable).text} is not None)" if isinstance(variable, Variable) else "0", [
                Kind(INT)
            ]
        texts, kinds, is_spread = self._arguments(nodes, meaning if isinstance(meaning, Builtin) else None)
        if meaning == "helper" or (meaning is None and name.word == "load_variables"):
            self.inference.pass_to(None, kinds)
            return f"{self.names.use(name.word)}({', '.join(texts)})", [Kind(TEXT) if meaning else ANY_DATA] * max(
                nargout, 1
            )
        if isinstance(meaning, Scope):
            self.inference.pass_to(meaning, kinds, UNKNOWN if is_spread else None)
            results = [self.inference.result(meaning, output) for output in range(max(nargout, 1))]
            function, is_told = self.names.function(meaning), meaning.takes_nargout
            if nargout > len(meaning.outputs) and not is_told and not forwarded and nargout > 1:
                raise CannotPort(f"'{name.word}' has fewer than the {nargout} outputs that are asked of it")
        elif isinstance(meaning, Builtin):
            results = self._builtin_results(meaning, nodes, [*kinds, *[UNKNOWN] * is_spread], nargout)
            if not nodes and meaning.name in ("true", "false"):
                return meaning.name.title(), results
            function = self.names.use("disp" if meaning.name == "display" else meaning.name)
            if meaning.gives is Gives.CONSTANT:
                return function, results
            is_told = nargout > 1 or bool(forwarded) or (meaning.takes_nargout and meaning.name in _TOLD_OF_NONE)
        else:
            raise CannotPort(why_missing(name.word))
        count = [f"nargout={forwarded or nargout}"] * (is_told and (nargout != 1 or bool(forwarded)))
        return f"{function}({', '.join(texts + count)})", results

    def _builtin_results(self, builtin: Builtin, nodes: list[Node], kinds: list[Kind], nargout: int) -> list[Kind]:
        names, values = nodes[0::2], kinds[1::2]
        is_plain_struct = (
            builtin.name == "struct" and len(names) == len(values) and all(isinstance(each, Text) for each in names)
        )
        if not is_plain_struct:
            return self.inference.call_builtin(builtin, kinds, nargout)
        for name, kind in zip(names, values, strict=True):
            self.inference.assign_field(cast(Text, name).value, UNKNOWN if kind.may_be(CONTAINER) else kind)
        return [Kind(STRUCT)] * max(nargout, 1)

    def _applied(self, node: Apply, nargout: int, forwarded: str) -> tuple[str, list[Kind]]:
        base = self.write(node.base)
        has_marks = any(isinstance(each, Mark) for each in node.arguments) or (
            base.kind.may_be(~FUNCTIONS) and any(_is_mark(each, "end") for each in walk(node.arguments))
        )
        if node.has_braces:
            subscripts, forms = self.subscripts(base, node.arguments)
            # ELEMENT marks the contents of a single cell, which need no spreading.
            return f"{base.within(ATOM)}.content[{subscripts}]", [
                UNKNOWN.joined(Kind(ELEMENT * (forms == NUMBER)))
            ] * max(nargout, 1)
        if node.arguments and (not base.kind.may_be(FUNCTIONS) or (has_marks and not base.kind.only(FUNCTIONS))):
            is_boxed = isinstance(node.base, Name) and self._holds_array(node.base.meaning)
            subscripts, forms = self.subscripts(base, node.arguments)
            whole = base.kind.boxed
            kind = (
                base.kind.element if forms == NUMBER else whole if forms == ARRAY else whole.joined(base.kind.element)
            )
            kind = kind.joined(ANY_DATA) if whole.may_be(DATA) and forms != NUMBER else kind
            return f"{(base if is_boxed else self.operators.boxed(base)).within(ATOM)}[{subscripts}]", [
                kind if forms else NOT_YET
            ] * max(nargout, 1)
        texts, kinds, is_spread = self._arguments(node.arguments)
        results = self.inference.call_handle(base.kind, kinds, nargout, UNKNOWN if is_spread else None)
        count = [f"nargout={forwarded or nargout}"] * (nargout > 1 or bool(forwarded))
        if base.kind.only(FUNCTIONS) and not forwarded:
            return f"{base.within(ATOM)}({', '.join(texts + count)})", results
        results = results if base.kind.only(FUNCTIONS) else [kind.joined(ANY_DATA) for kind in results]
        return f"{self.names.use('call_or_index')}({', '.join([base.text, *texts, *count])})", results

    def _holds_array(self, variable: object) -> bool:
        if not isinstance(variable, Variable) or variable.owner is None or isinstance(variable.owner.source, Lambda):
            return False
        return variable.is_grown or (variable.is_boxed and not self.inference.knows_nothing)

    def _extent(self, base: Code, place: int, count: int) -> Code:
        kind = Kind(INT, rounds=0)
        if count == 1:
            return self.operators.helper("numel", kind, base)
        return self.operators.helper("extent", kind, base, _number(str(place)), _number(str(count)))

    def subscripts(self, base: Code, nodes: list[Node]) -> tuple[str, int]:
        """The text between the brackets, and whether it picks a NUMBER, an ARRAY, or either."""
        codes = []
        for place, node in enumerate(nodes, 1):
            self._ends.append((base, place, len(nodes)))
            try:
                codes.append(self._subscript(node))
            finally:
                self._ends.pop()
        return ", ".join(code.text for code in codes) or "()", combined(
            [code.kind for code in codes], NUMBER, ARRAY
        ).forms

    def shifted(self, node: Node, shift: int, *, has_end: bool = False) -> Code:
        """The value plus a whole number, folded into one that it ends with. `end` is the last index, counted from 0."""
        rest, offset = _split_offset(node)
        offset += shift
        if rest is None:
            return Code(str(offset), Kind(INT, offset > 0, 0), SIGN if offset < 0 else ATOM)
        if has_end and _is_mark(rest, "end"):
            code, offset = Code(self.names.use("end"), Kind(INT, rounds=0)), offset + 1
        else:
            code = self.write(rest)
        if not offset and (rest is node or code.kind.only(NUMERIC)):
            return code
        if rest is node and shift < 0 and not code.kind.only(NUMERIC):  # a mask is not shifted
            either = Kind(ARRAY if code.kind.only(ARRAYS) else NUMBER | ARRAY)
            return (
                Code(code.text, either, code.binding)
                if code.kind.only(LOGICAL)
                else self.operators.helper("zero_based", either, code)
            )
        return self.operators.binary("-" if offset < 0 else "+", code, _number(str(abs(offset))))

    def _subscript(self, node: Node) -> Code:
        if _is_mark(node, ":"):
            return Code(":", Kind(ARRAY))
        step = whole_number(node.operands[1]) if isinstance(node, Operation) and len(node.operands) == 3 else 1
        if not (isinstance(node, Operation) and node.operator == ":" and step and step > 0):
            return self.shifted(node, -1, has_end=True)
        first, last = node.operands[0], node.operands[-1]
        start = self.shifted(
            Operation("+", [first, Number("0")]) if _split_offset(first)[1] == 0 else first, -1, has_end=True
        )
        stop = "" if _is_mark(last, "end") else self.shifted(last, 0, has_end=True).text
        return Code(
            f"{'' if start.text == '0' and (stop or step > 1) else start.text}:{stop}{f':{step}' * (step > 1)}",
            Kind(ARRAY),
        )


_TOLD_OF_NONE = "tic", "toc", "hist", "cellfun", "arrayfun", "feval"  # they act differently when no output is asked for
