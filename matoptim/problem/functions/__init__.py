"""The user's functions: called in their own shapes, counted, and read as floats and flat vectors."""
