"""The quasi-Newton method with a Wolfe line search. `minimize` holds the main loop."""
