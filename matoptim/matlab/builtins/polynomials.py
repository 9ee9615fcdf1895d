"""Polynomials, interpolation and signals."""

import functools
import importlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import EPS
from ..arithmetic import left_quotient
from ..declare import Gives, Topic, doubles, is_blank, known_words, vector, whole
from ..errors import MatlabError
from ..subscripts import Block, flat, is_vector
from ..values import Cell, Struct, Value, is_text, wrap
from .reductions import along, first_axis

topic = Topic("Polynomials, interpolation and signals")


def _interpolate() -> Any:
    return importlib.import_module("scipy.interpolate")


@topic.numeric("polyfit")
def _polyfit(x: Block, y: Block, degree: Block, *, nargout: int) -> tuple[Any, ...]:
    centre = np.array([[x.mean()], [x.std(ddof=1)]])
    powers = np.vander((flat(x) - centre[0]) / centre[1] if nargout > 2 else flat(x), whole(degree) + 1)
    coefficients = left_quotient(powers, flat(y)[:, None])
    residual = np.linalg.norm(powers @ coefficients - flat(y)[:, None])
    details = {"R": wrap(np.linalg.qr(powers, "r")), "df": max(0, x.size - powers.shape[1]), "normr": residual}
    return coefficients.T, Struct(details), centre


@topic.numeric("polyval")
def _polyval(coefficients: Block, x: Block, _: Any = None, centre: Block | None = None) -> Any:
    return np.polyval(flat(coefficients), x if centre is None else (x - centre.flat[0]) / centre.flat[1])


@topic.numeric("conv")
def _conv(first: Block, second: Block, part: str = "full") -> Block:
    full = np.convolve(flat(first), flat(second))
    start = second.size // 2
    parts = {"full": full, "same": full[start : start + first.size], "valid": full[second.size - 1 : first.size]}
    return parts[part][:, None] if len(first if first.size > 1 else second) > 1 else parts[part]


@topic.numeric("deconv")
def _deconv(dividend: Block, divisor: Block) -> tuple[Block, Block]:
    quotient = np.polydiv(flat(dividend), flat(divisor))[0]
    return quotient, np.polysub(flat(dividend), np.convolve(flat(divisor), quotient))[-dividend.size :]


@topic.numeric("filter")
def _filter(numerator: Block, denominator: Block, data: Block) -> Any:
    return importlib.import_module("scipy.signal").lfilter(flat(numerator), flat(denominator), data, first_axis(data))


def _curve(method: str, x: Block, y: Block) -> Any:
    return _remembered_curve(method, x.tobytes(), y.tobytes(), y.dtype)


@functools.lru_cache(maxsize=4)
def _remembered_curve(method: str, knots: bytes, values: bytes, dtype: Any) -> Any:
    """Differential equations ask for the same curve at every step."""
    x = np.frombuffer(knots).copy()
    y = np.frombuffer(values, dtype).reshape(x.size, -1).copy()
    y = y[:, 0] if y.shape[1] == 1 else y
    if method == "spline":
        return _interpolate().CubicSpline(x, y)
    if method in ("pchip", "cubic"):
        return _interpolate().PchipInterpolator(x, y)
    if method == "makima":
        return _interpolate().Akima1DInterpolator(x, y, method="makima", extrapolate=True)
    known_words([method], "interp1", "linear nearest previous next")
    return _interpolate().interp1d(
        x, y, "nearest-up" if method == "nearest" else method, axis=0, fill_value="extrapolate"
    )


@topic.numeric("interp1")
def _interp1(*arguments: Any) -> Any:
    if len(arguments) == 2 or isinstance(arguments[2], str):
        arguments = (np.arange(1.0, arguments[0].shape[first_axis(arguments[0])] + 1), *arguments)
    x, y, query = arguments[:3]
    method, outside = (*arguments[3:], None, None)[:2]
    method = (method or "linear").lower().lstrip("*") if isinstance(method, str) else "linear"
    order = np.argsort(flat(x))
    x, y = flat(x)[order], (flat(y) if is_vector(y) else y)[order]
    query = flat(query) if y.ndim > 1 else query
    is_plain = method == "linear" and y.ndim == 1 and not isinstance(outside, str)
    values: Any = np.interp(query, x, y) if is_plain else _curve(method, x, y)(query)
    if not isinstance(outside, str) and (outside is not None or method not in ("spline", "pchip", "cubic", "makima")):
        values[(query < x[0]) | (query > x[-1])] = math.nan if outside is None else outside.item()
    return values


def _piecewise(method: str) -> Callable[..., Any]:
    def fit(x: Block, y: Block, query: Block | None = None) -> Any:
        if method == "spline" and y.size == x.size + 2:  # the first and last entries are the slopes at the ends
            curve = _interpolate().CubicSpline(flat(x), flat(y)[1:-1], bc_type=((1, y.flat[0]), (1, y.flat[-1])))
        else:
            order = np.argsort(flat(x))
            curve = _curve(method, flat(x)[order], flat(y)[order])
        return _mkpp(curve.x, curve.c.T) if query is None else curve(query)

    return fit


@topic.numeric("mkpp", Gives.ANYTHING)
def _mkpp(breaks: Block, coefficients: Block) -> Struct:
    pieces, order = coefficients.shape
    return Struct(
        {
            "form": "pp",
            "breaks": wrap(flat(breaks).copy()),
            "coefs": wrap(coefficients.copy()),
            "pieces": pieces,
            "order": order,
            "dim": 1,
        }
    )


@topic.numeric("interp2")
def _interp2(x: Block, y: Block, z: Block, query_x: Block, query_y: Block, method: str = "linear") -> Any:
    axes = flat(y) if is_vector(y) else y[:, 0], flat(x) if is_vector(x) else x[0]
    surface = _interpolate().RegularGridInterpolator(
        axes, z, "cubic" if method == "spline" else method, bounds_error=False
    )
    return surface(tuple(np.broadcast_arrays(query_y, query_x)))


def _transform(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda data, size=None, dimension=None: function(
        data, None if is_blank(size) else whole(size), along(data, dimension)[1]
    )


def _inverse_transform(spectrum: Block, size: int | None, axis: int) -> Block:
    values = np.fft.ifft(spectrum, size, axis)
    return values.real if np.abs(values.imag).max(initial=0) <= 8 * EPS * np.abs(values).max(initial=0) else values


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "roots": lambda p: np.roots(flat(p))[:, None],
    "poly": lambda a: np.atleast_1d(np.poly(flat(a) if is_vector(a) else a)),
    "polyder": lambda p: np.polyder(flat(p)) if p.size > 1 else 0.0,
    "polyint": lambda p, constant=0: np.polyint(flat(p), k=np.asarray(constant).item()),
    "ppval": lambda pp, x: _interpolate().PPoly(doubles(pp.coefs).T, vector(pp.breaks))(x),
    "griddata": lambda x, y, z, qx, qy, method="linear": _interpolate().griddata(
        (flat(x), flat(y)), flat(z), (qx, qy), method
    ),
    "conv2": lambda a, b, part="full": importlib.import_module("scipy.signal").convolve2d(
        a[::-1, ::-1], b[::-1, ::-1], part
    )[::-1, ::-1],
    "fft": _transform(np.fft.fft),
    "ifft": _transform(_inverse_transform),
    "fft2": np.fft.fft2,
    "ifft2": np.fft.ifft2,
    "fftshift": np.fft.fftshift,
    "ifftshift": np.fft.ifftshift,
    "unwrap": lambda angles: np.unwrap(angles, axis=first_axis(angles)),
}
for _name, _function in _FUNCTIONS.items():
    topic.add_numeric(_name, _function)
for _name in ("spline", "pchip", "makima"):
    topic.add_numeric(_name, _piecewise(_name), Gives.ANYTHING)


@topic.numeric("interpn")
def _interpn(*arguments: Any) -> Any:
    method, arguments = (arguments[-1], arguments[:-1]) if isinstance(arguments[-1], str) else ("linear", arguments)
    count = len(arguments) // 2
    return _gridded([*arguments[: count + 1]], method, math.nan)(*arguments[count + 1 :])


def _gridded(data: list[Block], method: str, outside: float | None) -> Callable[..., Any]:
    *grids, values = data
    if len(grids) == 1:
        return lambda query: _interp1(
            grids[0], values, query, method, "extrap" if outside is None else np.array(outside)
        )
    axes = [
        flat(grid) if is_vector(grid) else np.moveaxis(grid, axis, 0).reshape(grid.shape[axis], -1)[:, 0]
        for axis, grid in enumerate(grids)
    ]
    surface = _interpolate().RegularGridInterpolator(
        axes, values, "cubic" if method == "spline" else method, False, outside
    )
    return lambda *queries: surface(tuple(np.broadcast_arrays(*queries)))


@topic("griddedInterpolant")
def _gridded_interpolant(*arguments: Value) -> Callable[..., Value]:
    words = [str(each) for each in arguments if is_text(each)]
    parts = [
        part for each in arguments if not is_text(each) for part in (flat(each._data) if type(each) is Cell else [each])
    ]
    function = _gridded(
        [doubles(part).copy() for part in parts],
        words[0] if words else "linear",
        math.nan if words[1:] == ["none"] else None,
    )
    if words[1:] not in ([], ["none"], words[:1]):
        raise MatlabError("griddedInterpolant: the extrapolation must be 'none' or the method itself.")
    return lambda *queries: wrap(np.asarray(function(*map(doubles, queries))))
