"""One file per toolbox function: its signature, its choice of algorithm and its outputs."""
