"""The mathematics, on flat vectors: no printing, no MATLAB option names, no shapes."""
