"""The built-ins, by topic. Each is a thin layer on numpy, scipy or matplotlib."""
