"""The kinds of value that an option can take: how each is checked, stored and shown."""

import math
import numbers
import re
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from ..arrays import is_sparse

# MATLAB's defaults that depend on the size of the problem, such as '200*numberOfVariables'.
_PER_VARIABLE = re.compile(r"(\d+)\*numberofvariables", re.IGNORECASE)


@attrs.frozen
class Kind:
    """`parse` returns the stored form, and raises ValueError or TypeError for anything else."""

    expected: str
    parse: Callable[[Any], Any]
    legacy_form: Mapping[object, str] = attrs.field(factory=dict)
    words: tuple[str, ...] = ()


def scaled_count(value: float | str, size: int) -> float:
    """A limit as a number, for a problem with `size` variables."""
    return int(value.partition("*")[0]) * size if isinstance(value, str) else value


def _real(value: Any) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value):
        raise ValueError
    return float(value)


def number(expected: str, holds: Callable[[float], bool]) -> Kind:
    def parse(value: Any) -> float:
        if not holds(real := _real(value)):
            raise ValueError
        return real

    return Kind(expected, parse)


def _whole(value: Any) -> float:
    real = _real(value)
    if real == math.inf:
        return real
    if real < 0 or not real.is_integer():
        raise ValueError
    return int(real)


def _limit(value: Any) -> float | str:
    if isinstance(value, str) and (match := _PER_VARIABLE.fullmatch(value.replace(" ", ""))):
        return f"{match[1]}*numberOfVariables"
    return _whole(value)


def choice(*words: str, legacy: Mapping[str, str] | None = None, also: Mapping[str, str] | None = None) -> Kind:
    """One of `words`, in any case. `legacy` maps a word to its older spelling, and `also` a synonym to its word."""
    spellings = {word.lower(): word for word in words} | dict(also or {})
    spellings |= {old.lower(): word for word, old in (legacy or {}).items()}

    def parse(value: Any) -> str:
        if not isinstance(value, str) or (word := spellings.get(value.strip().lower())) is None:
            raise ValueError
        return word

    return Kind("one of " + ", ".join(map(repr, words)), parse, {**(legacy or {})}.copy(), words)  # type: ignore[arg-type]


def switch(on: str = "on", off: str = "off", also_on: tuple[str, ...] = ()) -> Kind:
    """True or False. Under a legacy name it reads as `on` or `off`."""
    truth = {"on": True, "off": False, on: True, off: False} | dict.fromkeys(also_on, True)

    def parse(value: Any) -> bool:
        if isinstance(value, str) and value.strip().lower() in truth:
            return truth[value.strip().lower()]
        if isinstance(value, (numbers.Real, np.bool_)) and value in (0, 1):
            return bool(value)
        raise ValueError

    return Kind(f"True, False, {on!r} or {off!r}", parse, {True: on, False: off}, (on, off))


def _scales(value: Any) -> Any:
    if isinstance(value, str) or np.iscomplexobj(value):
        raise ValueError
    array = np.array(value, dtype=np.float64)
    if not (np.isfinite(array).all() and array.all()):
        raise ValueError
    return array.item() if array.ndim == 0 else array


def _positive_scales(value: Any) -> Any:
    scales = _scales(value)
    if np.min(scales) < 0:
        raise ValueError
    return scales


def _pattern(value: Any) -> Any:
    pattern = value.copy() if is_sparse(value) else np.array(value, dtype=np.float64, ndmin=2)
    if pattern.ndim != 2:
        raise ValueError
    return pattern


def _function(value: Any) -> Any:
    if not callable(value):
        raise ValueError
    return value


def _hessian_function(value: Any) -> Any:
    return choice("objective").parse(value) if isinstance(value, str) else _function(value)


def function_or_name(*names: str) -> Kind:
    """A function, a ready one's name, or a list of them."""
    named = choice(*names)

    def parse_one(value: Any) -> Any:
        return named.parse(value) if isinstance(value, str) else _function(value)

    def parse(value: Any) -> Any:
        return [parse_one(each) for each in value] if isinstance(value, (list, tuple)) else parse_one(value)

    expected = f"a function, {named.expected}, or a list of these" if names else "a function or a list of them"
    return Kind(expected, parse, words=names)


def function_or_word(words: Kind) -> Kind:
    return Kind(
        f"a function, {words.expected}",
        lambda value: value if callable(value) else words.parse(value),
        words=words.words,
    )


def whole_from(least: int) -> Kind:
    bounded = number("", lambda value: least <= value < math.inf)
    return Kind(f"a whole number >= {least}", lambda value: _whole(bounded.parse(value)))


def _numbers(value: Any) -> Any:
    if isinstance(value, str) or np.iscomplexobj(value):
        raise ValueError
    array = np.array(value, dtype=np.float64)
    if not np.isfinite(array).all():
        raise ValueError
    return array


def _pair(value: Any) -> tuple[float, float]:
    first, second = _numbers(value).ravel().tolist()
    if first * second < 0:
        raise ValueError
    return first, second


def with_arguments(kind: Kind, expected: str) -> Kind:
    """A value of `kind`, alone or at the head of a list of its arguments, like MATLAB's cell arrays."""

    def parse(value: Any) -> Any:
        if isinstance(value, (list, tuple)):
            return (kind.parse(value[0]), *value[1:])
        return kind.parse(value)

    return attrs.evolve(kind, expected=f"{kind.expected}, {expected}", parse=parse)


_UPDATE = choice(
    "bfgs", "dfp", "steepdesc", "lbfgs", "finite-difference", legacy={"finite-difference": "fin-diff-grads"}
)


def _hessian_approximation(value: Any) -> Any:
    if not isinstance(value, (list, tuple)):
        return _UPDATE.parse(value)
    name, memory = value
    if _UPDATE.parse(name) != "lbfgs" or not 1 <= _whole(memory) < math.inf:
        raise ValueError
    return ("lbfgs", int(memory))


def _generator(value: Any) -> Any:
    return value if isinstance(value, np.random.Generator) else FINITE_COUNT.parse(value)


TOLERANCE = number("a real number >= 0", lambda v: v >= 0)
FINITE_TOLERANCE = number("a finite number >= 0", lambda v: 0 <= v < math.inf)
POSITIVE = number("a finite number > 0", lambda v: 0 < v < math.inf)
POSITIVE_OR_INF = number("a number > 0, or inf", lambda v: v > 0)
REAL = number("a real number", lambda _: True)
COUNT = Kind("a whole number >= 0, or inf", _whole)
FINITE_COUNT = Kind("a whole number >= 0", lambda v: int(_whole(FINITE_TOLERANCE.parse(v))))
LIMIT = Kind("a whole number >= 0, inf, or a string like '100*numberOfVariables'", _limit)
SWITCH = switch()
SCALES = Kind("a finite, nonzero number, or one for each variable", _scales)
POSITIVE_SCALES = Kind("a finite number > 0, or one for each variable", _positive_scales)
PATTERN = Kind("a dense or sparse matrix", _pattern)
FUNCTION = Kind("a function", _function)
HESSIAN_FUNCTION = Kind("'objective' or a function", _hessian_function, words=("objective",))
HESSIAN_APPROXIMATION = attrs.evolve(
    _UPDATE, expected=f"{_UPDATE.expected}, or ('lbfgs', memory)", parse=_hessian_approximation
)
GENERATOR = Kind("a seed (a whole number >= 0) or a numpy.random.Generator", _generator)
ANYTHING = Kind("any value", lambda value: value)
FINITE = number("a finite number", math.isfinite)
NUMBERS = Kind("an array of finite numbers", _numbers)
PAIR = Kind("two finite numbers of the same sign", _pair)
