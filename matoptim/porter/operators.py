"""MATLAB's operators as Python's own wherever the kinds show that they mean the same, and else as helpers."""

import re

import attrs

from .code import AMPERSAND, AND, ATOM, BAR, COMPARISON, NOT, OR, POWER, PRODUCT, SIGN, SUM, Code, Names
from .kinds import (
    ARRAY,
    ARRAYS,
    BOOL,
    CONTAINER,
    ELEMENT,
    FLOAT,
    INT,
    LOGICAL,
    MASK,
    NATIVE,
    NUMBER,
    NUMERIC,
    SCALARS,
    STRUCT,
    TEXT,
    Kind,
    combined,
)

_COMPARISONS = {"==": "==", "~=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_BINDINGS = {
    "+": SUM,
    "-": SUM,
    "*": PRODUCT,
    "/": PRODUCT,
    "@": PRODUCT,
    "&": AMPERSAND,
    "|": BAR,
    "and": AND,
    "or": OR,
}
_NOT_NATIVE = NUMBER | ELEMENT | ARRAYS


def infix(left: Code, symbol: str, right: Code, kind: Kind) -> Code:
    binding = _BINDINGS[symbol]
    return Code(f"{left.within(binding)} {symbol} {right.within(binding + 1)}", kind, binding)


def _arithmetic_kind(left: Kind, right: Kind, *, keeps_ints: bool, keeps_sign: bool) -> Kind:
    kind = combined([left, right], NUMBER, ARRAY)
    if not kind.forms:
        return kind
    if left.may_be(NATIVE) and right.may_be(NATIVE):
        are_ints = keeps_ints and left.only(INT | BOOL) and right.only(INT | BOOL)
        is_never_numpy = left.only(INT | FLOAT) and right.only(INT | FLOAT)
        forms = INT if are_ints and is_never_numpy else FLOAT | INT * keeps_ints | kind.forms * (not is_never_numpy)
        kind = Kind(forms)
    return Kind(kind.forms, keeps_sign and left.is_positive and right.is_positive, max(left.rounds, right.rounds))


@attrs.frozen
class OperatorWriter:
    names: Names

    def helper(self, name: str, kind: Kind, *operands: Code) -> Code:
        return Code(f"{self.names.use(name)}({', '.join(operand.text for operand in operands)})", kind)

    def boxed(self, operand: Code) -> Code:
        return operand if operand.kind.only(ARRAYS | STRUCT) else self.helper("array", operand.kind.boxed, operand)

    def _numeric(self, operand: Code) -> Code:
        """Characters are numbers, and Python's str is not."""
        return self.boxed(operand) if operand.kind.may_be(TEXT) else operand

    def _counted(self, operand: Code) -> Code:
        """numpy cannot add or negate its truth values."""
        return (
            self.helper("double", combined([operand.kind], NUMBER, ARRAY), operand)
            if operand.kind.may_be(BOOL)
            else operand
        )

    def unary(self, symbol: str, operand: Code) -> Code:
        kind = operand.kind
        if symbol == "~":
            if kind.only(SCALARS):
                return Code(f"not {operand.within(NOT)}", combined([kind], BOOL, MASK), NOT)
            return (
                Code(f"~{operand.within(SIGN)}", Kind(MASK), SIGN)
                if kind.only(MASK)
                else self.helper("not", Kind(LOGICAL), operand)
            )
        if symbol in ("'", ".'"):
            turned = (
                kind.boxed
                if kind.only(TEXT)
                else kind._replace(forms=kind.forms & ~TEXT | CONTAINER * kind.may_be(TEXT))
            )
            if symbol == "'" and kind.only(ARRAYS):
                return Code(f"{operand.within(ATOM)}.T", kind)
            return self.helper("ctranspose" if symbol == "'" else "transpose", turned, operand)
        operand = self._counted(self._numeric(operand))
        result = _arithmetic_kind(operand.kind, Kind(INT, rounds=0), keeps_ints=True, keeps_sign=False)
        if symbol == "+":
            return operand if operand.kind.only(NUMERIC) else self.helper("double", result, operand)
        return Code(f"-{operand.within(SIGN)}", result, SIGN)

    def binary(self, symbol: str, left: Code, right: Code) -> Code:
        if symbol in ("&&", "||"):
            left, right = (
                each if each.kind.only(BOOL) else Code(f"bool({each.text})", Kind(BOOL)) for each in (left, right)
            )
            return infix(left, "and" if symbol == "&&" else "or", right, Kind(BOOL))
        is_joining_texts = symbol in ("+", *_COMPARISONS) and (left.kind.only(CONTAINER) or right.kind.only(CONTAINER))
        if not is_joining_texts:
            left, right = self._numeric(left), self._numeric(right)
        if symbol in _COMPARISONS:
            kind = combined([left.kind, right.kind], BOOL, MASK)
            return Code(f"{left.within(BAR)} {_COMPARISONS[symbol]} {right.within(BAR)}", kind, COMPARISON)
        if symbol in ("&", "|"):
            if left.kind.only(LOGICAL) and right.kind.only(LOGICAL):
                return infix(left, symbol, right, combined([left.kind, right.kind], BOOL, MASK))
            is_scalar = left.kind.only(SCALARS) and right.kind.only(SCALARS)
            return self.helper("and" if symbol == "&" else "or", Kind(BOOL if is_scalar else LOGICAL), left, right)
        left = self._counted(left) if right.kind.may_be(BOOL) else left
        if symbol in ("+", "-"):
            kind = _arithmetic_kind(left.kind, right.kind, keeps_ints=True, keeps_sign=symbol == "+")
            may_be_strings = symbol == "+" and (left.kind.may_be(CONTAINER) or right.kind.may_be(CONTAINER))
            return infix(
                left,
                symbol,
                right,
                kind._replace(forms=kind.forms | CONTAINER) if may_be_strings and kind.forms else kind,
            )
        if symbol in ("*", ".*"):
            return self._product(left, right, is_elementwise=symbol == ".*")
        if symbol in ("^", ".^"):
            return self._power(left, right, is_elementwise=symbol == ".^")
        if symbol == "./" or (symbol == "/" and right.kind.only(SCALARS)):
            return self._quotient(left, right)
        name = {"/": "mrdivide", "\\": "mldivide", ".\\": "ldivide"}[symbol]
        return self.helper(name, combined([left.kind, right.kind], NUMBER, ARRAY), left, right)

    def _product(self, left: Code, right: Code, *, is_elementwise: bool) -> Code:
        kind = _arithmetic_kind(left.kind, right.kind, keeps_ints=True, keeps_sign=True)
        if all(
            each.kind.may_be(INT) and not each.kind.is_bounded and each.kind.only(SCALARS) for each in (left, right)
        ):
            return self.helper("times", Kind(NUMBER), left, right)  # Python's integers would grow without end
        if is_elementwise or left.kind.only(SCALARS) or right.kind.only(SCALARS):
            return infix(left, "*", right, kind)
        if left.kind.only(ARRAYS) or right.kind.only(ARRAYS):
            return infix(left, "@", right, kind)
        return self.helper("mtimes", combined([left.kind, right.kind], NUMBER, ARRAY), left, right)

    def _quotient(self, left: Code, right: Code) -> Code:
        is_nonzero = right.kind.is_positive and (right.kind.is_bounded or right.kind.only(INT))
        if (
            is_nonzero
            or left.kind.only(_NOT_NATIVE)
            or right.kind.only(_NOT_NATIVE)
            or re.fullmatch(r"-[1-9][\d.]*", right.text)
        ):
            return infix(left, "/", right, _arithmetic_kind(left.kind, right.kind, keeps_ints=False, keeps_sign=True))
        return self.helper("rdivide", combined([left.kind, right.kind], NUMBER, ARRAY), left, right)

    def _power(self, left: Code, right: Code, *, is_elementwise: bool) -> Code:
        base, exponent = left.kind, right.kind
        if not (is_elementwise or (base.only(SCALARS) and exponent.only(SCALARS))):
            return self.helper("mpower", combined([base, exponent], NUMBER, ARRAY), left, right)
        stays_real = exponent.only(INT) or base.is_positive
        cannot_raise = (
            base.only(_NOT_NATIVE)
            or exponent.only(_NOT_NATIVE)
            or (base.is_bounded and exponent.is_bounded and (base.is_positive or exponent.is_positive))
        )
        if base.only(ARRAYS) or exponent.only(ARRAYS) or (stays_real and cannot_raise):
            kind = _arithmetic_kind(base, exponent, keeps_ints=True, keeps_sign=False)
            forms = kind.forms | FLOAT * (kind.may_be(INT) and not exponent.is_positive)
            return Code(
                f"{left.within(ATOM)} ** {right.within(SIGN)}", Kind(forms, base.is_positive, kind.rounds), POWER
            )
        return self.helper("power", combined([base, exponent], NUMBER, ARRAY), left, right)
