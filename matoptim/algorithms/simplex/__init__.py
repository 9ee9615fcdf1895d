"""The Nelder-Mead simplex method."""
