"""What the families of algorithms share: progress records, linear constraints and factorizations."""
