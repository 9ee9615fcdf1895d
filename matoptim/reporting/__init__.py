"""Results, exit messages, iteration tables, output functions and plots."""
