import numpy as np

with np.errstate():  # importing it silences numpy, which would hide warnings from the other tests
    import matoptim.matlab  # noqa: F401
