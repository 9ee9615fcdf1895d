"""Speed, memory and success rates beside SciPy. docs/benchmarks.md has the commands and the figures."""
