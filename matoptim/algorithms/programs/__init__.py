"""Linear, integer and quadratic programs: equilibrated, solved, and checked in the user's own units."""
