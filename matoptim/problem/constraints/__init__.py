"""Bounds, linear and nonlinear constraints, and the nonlinear programs that they make with an objective."""
