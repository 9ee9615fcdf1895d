"""The random stream, and the searches that need nothing but it: the swarm and annealing."""
