"""MATLAB's operator precedence, applied to a flat run of operands and operators.

The parser groups some runs differently, such as -2^2 and a^b^c, so its grouping is not used.
"""

from collections import deque
from collections.abc import Callable, Iterable
from typing import TypeAlias, cast

from .tree import Node, Operation

_LEVELS = ("||", "&&", "|", "&", "< <= > >= == ~=", ":", "+ -", "* / \\ .* ./ .\\")
_BINDING = {operator: level for level, group in enumerate(_LEVELS) for operator in group.split()}
_PREFIXES = "+", "-", "~"
_POSTFIXES = "'", ".'"
_POWERS = "^", ".^"

Token: TypeAlias = Node | str


def grouped(tokens: Iterable[Token]) -> Node:
    return _binary(deque(tokens), 0)


def _binary(tokens: deque[Token], least: int) -> Node:
    left = _prefixed(tokens, _powers)
    is_open_range = False
    while tokens and _BINDING[operator := str(tokens[0])] >= least:
        tokens.popleft()
        right = _binary(tokens, _BINDING[operator] + 1)
        if operator == ":" and is_open_range and isinstance(left, Operation):
            left.operands.append(right)
            is_open_range = False
        else:
            left = Operation(operator, [left, right])
            is_open_range = operator == ":"
    return left


def _prefixed(tokens: deque[Token], operand: Callable[[deque[Token]], Node]) -> Node:
    if tokens[0] in _PREFIXES:
        return Operation(str(tokens.popleft()), [_prefixed(tokens, operand)])
    return operand(tokens)


def _operand(tokens: deque[Token]) -> Node:
    return cast(Node, tokens.popleft())


def _powers(tokens: deque[Token]) -> Node:
    left = _operand(tokens)
    while tokens and tokens[0] in (*_POSTFIXES, *_POWERS):
        operator = str(tokens.popleft())
        left = Operation(operator, [left] if operator in _POSTFIXES else [left, _prefixed(tokens, _operand)])
    return left
