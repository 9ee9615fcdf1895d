"""The subspace trust-region method, with reflection at bounds. `minimize` holds the main loop."""
