"""Genetic algorithms (Goldberg 1989), for one objective and for several."""
