"""The option table, and the functions that build and read options."""
