"""Nonlinear programming: two SQP methods and an interior-point method, on one view of the problem."""
