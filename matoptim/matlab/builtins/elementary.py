"""Functions of each element."""

import importlib
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import EPS
from ..arithmetic import aligned, converted, floating, narrowed, round_away
from ..declare import Gives, Topic, doubles, known_words, whole
from ..subscripts import Block, flat, padded
from ..values import Array, Value, numbers_in, wrap

topic = Topic("Elementary and special functions")


def special(name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(importlib.import_module("scipy.special"), name)(*arguments)


def _of_elements(function: Callable[..., Any]) -> Callable[..., Value]:
    def apply(*values: Value) -> Value:
        if len(values) == 1 and isinstance(values[0], float):
            return wrap(function(np.float64(values[0])))
        blocks = [*map(numbers_in, values)]
        count = max(block.ndim for block in blocks)
        result = narrowed(np.array(function(*(padded(floating(b), count) for b in blocks))))
        narrow = [block.dtype for block in blocks if block.dtype.kind in "iu"]
        result = converted(result, narrow[0]) if narrow and result.dtype.kind == "f" else result
        return Array(result) if any(isinstance(value, (Array, str)) for value in values) else wrap(result)

    return apply


def _beyond_the_reals(function: Callable[..., Any], *, from_below: bool = False) -> Callable[..., Any]:
    """Complex where the argument is outside the real domain. `from_below` picks the side of a cut right of 1."""

    def apply(x: Any) -> Any:
        result = function(x)
        is_outside = (result != result) & (x == x)
        if np.iscomplexobj(x) or not (is_outside.any() if is_outside.ndim else is_outside):
            return result
        z = np.asarray(x, dtype=complex)
        return np.where(is_outside, function(np.where(from_below & (x > 1), z.conj(), z)), result)

    return apply


def _sind(x: Any) -> Any:
    return special("sindg")(x) + 0.0


def _cosd(x: Any) -> Any:
    return special("cosdg")(x) + 0.0


def _remainder(plain: Callable[..., Any], by_zero: Callable[..., Any]) -> Callable[..., Any]:
    def apply(x: Any, y: Any) -> Any:
        quotient = x / y
        # A fractional divisor is inexact, so a quotient within rounding of a whole number counts as one.
        is_multiple = (y % 1 != 0) & (np.abs(quotient - np.rint(quotient)) <= EPS * np.abs(quotient))
        return np.where(y == 0, by_zero(x), np.where(is_multiple, 0, plain(x, y)))

    return apply


def _round(x: Any, digits: Any = 0) -> Any:
    return round_away(np.asarray(x * 10.0**digits)) / 10.0**digits


def _by_parts(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x: function(x.real) + 1j * function(x.imag) if np.iscomplexobj(x) else function(x)


def _of_integers(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: function(*(np.asarray(value).astype(np.int64) for value in values)).astype(np.float64)


def _bessel(name: str) -> Callable[..., Any]:
    return lambda order, x: special(name)(order, x + 0j if np.any(x.real < 0) else x)


_asin = _beyond_the_reals(np.arcsin, from_below=True)
_acos = _beyond_the_reals(np.arccos, from_below=True)
_acosh = _beyond_the_reals(np.arccosh)
_atanh = _beyond_the_reals(np.arctanh)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "expm1", "abs", "sign")
    },
    **{name: getattr(np, name) for name in ("real", "imag", "conj", "angle", "deg2rad", "rad2deg")},
    **{name: _beyond_the_reals(getattr(np, name)) for name in ("sqrt", "log", "log2", "log10", "log1p")},
    **{
        name: special(name)
        for name in ("erf", "erfc", "erfinv", "erfcinv", "erfcx", "gamma", "gammaln", "beta", "betaln", "psi")
    },
    **{f"bessel{kind}": _bessel(f"{kind}v") for kind in "jyik"},
    **{name: _by_parts(getattr(np, twin)) for name, twin in {"floor": "floor", "ceil": "ceil", "fix": "trunc"}.items()},
    "asin": _asin,
    "acos": _acos,
    "atan": np.arctan,
    "asinh": np.arcsinh,
    "acosh": _acosh,
    "atanh": _atanh,
    "atan2": np.arctan2,
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "cot": lambda x: 1 / np.tan(x),
    "sech": lambda x: 1 / np.cosh(x),
    "csch": lambda x: 1 / np.sinh(x),
    "coth": lambda x: 1 / np.tanh(x),
    "asec": lambda x: _acos(1 / x),
    "acsc": lambda x: _asin(1 / x),
    "acot": lambda x: np.arctan(1 / x),
    "asech": lambda x: _acosh(1 / x),
    "acsch": lambda x: np.arcsinh(1 / x),
    "acoth": lambda x: _atanh(1 / x),
    "sind": _sind,
    "cosd": _cosd,
    "tand": lambda x: _sind(x) / _cosd(x),
    "secd": lambda x: 1 / _cosd(x),
    "cscd": lambda x: 1 / _sind(x),
    "cotd": lambda x: _cosd(x) / _sind(x),
    "asind": lambda x: _asin(x) * (180 / math.pi),
    "acosd": lambda x: _acos(x) * (180 / math.pi),
    "atand": lambda x: np.degrees(np.arctan(x)),
    "acotd": lambda x: np.degrees(np.arctan(1 / x)),
    "atan2d": lambda y, x: np.degrees(np.arctan2(y, x)),
    "sinpi": lambda x: _sind(180 * x),
    "cospi": lambda x: _cosd(180 * x),
    "sinc": np.sinc,
    "hypot": lambda x, y: np.hypot(np.abs(x), np.abs(y)),
    "pow2": np.exp2,
    "nextpow2": lambda x: np.ceil(np.log2(np.abs(x))),
    "nthroot": lambda x, n: np.where(n == 3, np.cbrt(x), np.sign(x) * np.abs(x) ** (1 / n)),
    "mod": _remainder(np.mod, lambda x: x),
    "rem": _remainder(np.fmod, lambda x: math.nan),
    "factorial": lambda n: np.rint(special("gamma")(n + 1)),
    "gcd": _of_integers(np.gcd),
    "lcm": _of_integers(np.lcm),
    "bitand": _of_integers(np.bitwise_and),
    "bitor": _of_integers(np.bitwise_or),
    "bitxor": _of_integers(np.bitwise_xor),
    "bitshift": lambda x, n: np.floor(x * 2.0**n),
    "gammainc": lambda x, a: special("gammainc")(a, x),
    "betainc": lambda x, a, b: special("betainc")(a, b, x),
    "expint": special("exp1"),
    "heaviside": lambda x: np.heaviside(x, 0.5),
    "normpdf": lambda x, mean=0, sigma=1: np.exp(-0.5 * ((x - mean) / sigma) ** 2) / (math.sqrt(2 * math.pi) * sigma),
    "normcdf": lambda x, mean=0, sigma=1: special("ndtr")((x - mean) / sigma),
    "norminv": lambda p, mean=0, sigma=1: mean + sigma * special("ndtri")(p),
    "tcdf": lambda x, freedom: special("stdtr")(freedom, x),
    "tinv": lambda p, freedom: special("stdtrit")(freedom, p),
    "chi2cdf": lambda x, freedom: special("chdtr")(freedom, x),
    "chi2inv": lambda p, freedom: special("chdtri")(freedom, 1 - p),
}
for _name, _function in _FUNCTIONS.items():
    topic.add(_name, _of_elements(_function), Gives.ELEMENTS)


def _is_prime(n: float) -> bool:
    return n > 1 and all(n % divisor for divisor in range(2, math.isqrt(int(n)) + 1))


_TESTS: dict[str, Any] = {
    "isnan": np.isnan,
    "ismissing": np.isnan,
    "isinf": np.isinf,
    "isfinite": np.isfinite,
    "isprime": np.vectorize(_is_prime, [bool]),
}
for _name, _function in _TESTS.items():
    topic.add(_name, _of_elements(_function), Gives.LOGICAL)
topic.add(
    "complex", lambda real, imaginary=0: Array(np.add(*aligned(doubles(real), 1j * doubles(imaginary)))), Gives.ARRAY
)
topic.add_numeric(
    "primes", lambda n: np.array([*filter(_is_prime, range(int(n.item()) + 1))], dtype=float), Gives.ARRAY
)
topic.add_numeric("perms", lambda v: np.array([*itertools.permutations(flat(v)[::-1])]), Gives.ARRAY)


@topic.numeric("nchoosek")
def _nchoosek(n: Block, k: Block) -> Any:
    if n.size == 1:
        return float(math.comb(whole(n), whole(k)))
    return np.array([*itertools.combinations(flat(n), whole(k))]).reshape(-1, whole(k))


@topic.numeric("factor", Gives.ARRAY)
def _factor(n: Block) -> Block:
    rest, divisor, factors = whole(n), 2, []
    while divisor * divisor <= rest:
        if rest % divisor:
            divisor += 1
        else:
            factors.append(divisor)
            rest //= divisor
    return np.array([*factors, rest], dtype=float)


@topic("round", Gives.ELEMENTS)
def _round_to(value: Value, digits: Value = None, kind: Value = "decimals") -> Value:
    if "significant" in known_words([kind], "round", "decimals significant"):
        return _of_elements(lambda x, n: _round(x, n - 1 - np.floor(np.log10(np.abs(x) + (x == 0)))))(value, digits)
    return _of_elements(_round)(*((value,) if digits is None else (value, digits)))
