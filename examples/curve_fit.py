"""An exponential decay fitted to made-up measurements, in the two ways that courses show.

In MATLAB:
    [x, resnorm] = lsqcurvefit(@(x, t) x(1) * exp(-x(2) * t), [1, 1], t, y)
    x = fminsearch(@sse, [1, 1], [], t, y)
"""

import numpy as np

from matoptim import fminsearch, lsqcurvefit

t = np.linspace(0, 5, 30)
y = 4 * np.exp(-0.8 * t) + np.random.default_rng(0).normal(0, 0.05, t.size)


def model(x, t):
    return x[0] * np.exp(-x[1] * t)


def sse(x, t, y):
    return np.sum((model(x, t) - y) ** 2)


x, resnorm = lsqcurvefit(model, [1, 1], t, y, nargout=2)
print(f"lsqcurvefit: y = {x[0]:.4f} exp(-{x[1]:.4f} t), resnorm = {resnorm:.4f}")

by_simplex = fminsearch(sse, [1, 1], [], t, y, nargout=1)
print(f"fminsearch:  y = {by_simplex[0]:.4f} exp(-{by_simplex[1]:.4f} t)")
