"""The can of 330 ml that needs the least metal. x is its radius and height, in cm.

In MATLAB:
    [x, area, ~, ~, lambda] = fmincon(@surface, [6, 10], [], [], [], [], [1, 1], [], @volume, options)
"""

import matplotlib.pyplot as plt
from numpy import pi

from matoptim import History, fmincon, optimoptions, plot_paths


def surface(x):
    return 2 * pi * x[0] * (x[0] + x[1])


def volume(x):
    return 330 - pi * x[0] ** 2 * x[1], []


history = History()
options = optimoptions("fmincon", "Algorithm", "sqp", "Display", "iter", "OutputFcn", history)
x, area, _, _, lambda_ = fmincon(surface, [6, 10], [], [], [], [], [1, 1], [], volume, options, nargout=5)
print(f"radius {x[0]:.4f} cm, height {x[1]:.4f} cm, area {area:.2f} cm^2")
print(f"One more ml would cost {lambda_.ineqnonlin[0]:.4f} cm^2.")

plot_paths(surface, {"sqp": history}, lb=[1, 1], nonlcon=volume, xlim=(0.5, 7), ylim=(0.5, 13))
plt.show()
