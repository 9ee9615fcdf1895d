"""MATLAB's graphics, on matplotlib, which is imported when the first figure opens."""
