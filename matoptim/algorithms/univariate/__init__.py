"""Brent's two methods for a function of one variable."""
