"""Regularized logistic regression with a supplied gradient, on made-up points in and around a disk.

In MATLAB:
    options = optimset('GradObj', 'on', 'MaxIter', 400);
    [theta, J] = fminunc(@(t) costFunction(t, X, y, lambda), zeros(n, 1), options);
"""

import numpy as np

from matoptim import fminunc, optimset

random = np.random.default_rng(1)
u, v = random.uniform(-1, 1, (2, 200))
y = u**2 + v**2 + random.normal(0, 0.08, 200) < 0.5
X = np.column_stack([u ** (degree - j) * v**j for degree in range(5) for j in range(degree + 1)])


def cost_function(theta, X, y, weight):
    z = X @ theta
    shrunk = np.append(0, theta[1:])  # the intercept is not regularized
    cost = np.sum(np.logaddexp(0, z) - y * z) + weight / 2 * shrunk @ shrunk
    gradient = X.T @ (1 / (1 + np.exp(-z)) - y) + weight * shrunk
    return cost / y.size, gradient / y.size


options = optimset("GradObj", "on", "MaxIter", 400)
theta, cost, exitflag, output = fminunc(cost_function, np.zeros(X.shape[1]), options, X, y, 0.1)
accuracy = np.mean((X @ theta > 0) == y)
print(f"cost = {cost:.4f} after {output.iterations} iterations; training accuracy {accuracy:.1%}")
