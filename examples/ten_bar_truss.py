"""The classic ten-bar cantilever truss of least weight, with every stress within 25 ksi.

x holds the bars' areas in square inches. In MATLAB:
    [x, weight] = fmincon(@weight, 10 * ones(10, 1), [], [], [], [], 0.1 * ones(10, 1), [], @stresses, options)
"""

import numpy as np

from matoptim import fmincon, optimoptions

NODES = 360.0 * np.array([[2, 1], [2, 0], [1, 1], [1, 0], [0, 1], [0, 0]])  # in; the last two are fixed
BARS = np.array([[5, 3], [3, 1], [6, 4], [4, 2], [3, 4], [1, 2], [5, 4], [6, 3], [3, 2], [4, 1]]) - 1
YOUNG, DENSITY, ALLOWED = 1e4, 0.1, 25  # ksi, lb/in^3, ksi
LOADS = np.array([0, 0, 0, -100, 0, 0, 0, -100])  # kips, down at nodes 2 and 4

spans = NODES[BARS[:, 1]] - NODES[BARS[:, 0]]
lengths = np.linalg.norm(spans, axis=1)
stretch = np.zeros((10, 6, 2))  # each bar's elongation per displacement of a node
stretch[range(10), BARS[:, 1]] = spans / lengths[:, None]
stretch[range(10), BARS[:, 0]] = -spans / lengths[:, None]
stretch = stretch.reshape(10, 12)[:, :8]


def weight(x):
    return DENSITY * lengths @ x


def stresses(x):
    stiffness = stretch.T @ np.diag(YOUNG * x / lengths) @ stretch
    stress = YOUNG / lengths * (stretch @ np.linalg.solve(stiffness, LOADS))
    return np.concatenate([stress / ALLOWED - 1, -stress / ALLOWED - 1]), []


options = optimoptions("fmincon", "Algorithm", "sqp")
x, least = fmincon(weight, np.full(10, 10), [], [], [], [], np.full(10, 0.1), [], stresses, options, nargout=2)
print(f"weight = {least:.1f} lb, areas = {x.round(3)}")
