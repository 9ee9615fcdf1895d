"""First populations."""

import numpy as np

from ...arrays import Matrix
from .population import Habitat


def uniform_population(habitat: Habitat, count: int) -> Matrix:
    draws = habitat.stream.by_columns(count, habitat.low.size)
    if habitat.is_binary:
        return np.where(draws > 0.5, 1.0, 0.0)
    # Each whole number gets an equal share of the range.
    whole = np.floor(np.ceil(habitat.low) + (np.floor(habitat.high) - np.ceil(habitat.low) + 1) * draws)
    return habitat.repaired(np.where(habitat.integer, whole, habitat.low + habitat.widths * draws))


def feasible_population(habitat: Habitat, count: int) -> Matrix:
    """Projection leaves many points on the boundary, so every second one is a mixture of two."""
    genes = uniform_population(habitat, count)
    inner = genes[1::2]
    partners = genes[habitat.stream.below(count, len(inner))]
    inner += habitat.stream.by_rows(len(inner), 1) * (partners - inner)
    return habitat.repaired(genes)


def sobol_population(habitat: Habitat, count: int) -> Matrix:
    import scipy.stats

    sequence = scipy.stats.qmc.Sobol(habitat.low.size, scramble=False).random_base2(count.bit_length())
    shifted = (sequence[:count] + habitat.stream.uniform(habitat.low.size)) % 1
    return habitat.repaired(habitat.low + habitat.widths * shifted)
