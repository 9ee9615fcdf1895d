"""Pattern search: polling on a mesh, within linear constraints, and under an augmented Lagrangian."""
