"""The barrier method of fmincon. `minimize` holds the main loop, and `saddle` all its linear algebra."""
