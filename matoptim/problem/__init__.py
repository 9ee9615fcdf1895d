"""The user's functions and data made regular: shapes, counting, differences, constraints."""
