"""Recorded runs of real MATLAB, and the comparison of matoptim with them. See docs/parity.md."""
