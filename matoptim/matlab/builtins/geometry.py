"""Points, polygons and sample surfaces."""

import importlib
import math
from typing import Any

import numpy as np

from ..declare import Gives, Topic, whole
from ..subscripts import Block, flat
from ..values import Value

topic = Topic("Geometry")


@topic.numeric("peaks", Gives.ARRAY)
def _peaks(x: Any = 49, y: Any = None, *, nargout: int) -> Any:
    if y is None:
        x, y = np.meshgrid(*[np.linspace(-3, 3, whole(x)) if np.size(x) == 1 else flat(x)] * 2)
    z = 3 * (1 - x) ** 2 * np.exp(-(x**2) - (y + 1) ** 2)
    z = z - 10 * (x / 5 - x**3 - y**5) * np.exp(-(x**2) - y**2) - np.exp(-((x + 1) ** 2) - y**2) / 3
    return (x, y, z) if nargout > 1 else z


@topic.numeric("sph2cart")
def _sph2cart(azimuth: Any, elevation: Any, radius: Any) -> tuple[Any, ...]:
    level = radius * np.cos(elevation)
    return level * np.cos(azimuth), level * np.sin(azimuth), radius * np.sin(elevation)


@topic.numeric("sphere", Gives.ARRAY)
def _sphere(count: Value = 20) -> tuple[Any, ...]:
    angles = np.linspace(-math.pi, math.pi, whole(count) + 1)
    azimuth, elevation = np.meshgrid(angles, angles / 2)
    return _sph2cart(azimuth, elevation, 1)


@topic.numeric("polyarea")
def _polyarea(x: Block, y: Block) -> Any:
    return abs(flat(x) @ np.roll(flat(y), 1) - flat(y) @ np.roll(flat(x), 1)) / 2


@topic.numeric("convhull")
def _convhull(*coordinates: Block) -> tuple[Any, float]:
    points = coordinates[0] if len(coordinates) == 1 else np.column_stack([*map(flat, coordinates)])
    hull = importlib.import_module("scipy.spatial").ConvexHull(points)
    order = np.roll(hull.vertices, -hull.vertices.argmin())
    return np.append(order, order[0])[:, None] + 1.0, hull.volume


topic.add_numeric(
    "cart2sph", lambda x, y, z: (np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)), np.hypot(np.hypot(x, y), z))
)
topic.add_numeric("pdist2", lambda first, second: np.linalg.norm(first[:, None] - second, axis=2))


@topic.numeric("inpolygon", Gives.LOGICAL)
def _inpolygon(x: Block, y: Block, corner_x: Block, corner_y: Block) -> tuple[Block, Block]:
    is_inside, is_on = np.zeros(x.shape, dtype=bool), np.zeros(x.shape, dtype=bool)
    corners = np.column_stack([flat(corner_x), flat(corner_y)])
    for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        side = (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
        is_inside ^= ((y1 > y) != (y2 > y)) & ((side > 0) == (y2 > y1))
        is_on |= (side == 0) & ((x - x1) * (x - x2) + (y - y1) * (y - y2) <= 0)
    return is_inside | is_on, is_on


topic.add_numeric("cart2pol", lambda x, y: (np.arctan2(y, x), np.hypot(x, y)))
topic.add_numeric("pol2cart", lambda angle, radius: (radius * np.cos(angle), radius * np.sin(angle)))
