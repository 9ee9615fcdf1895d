"""Gradients, Jacobians and Hessians: supplied, multiplied or differenced."""
