"""The methods that only a sum of squares allows. The trust region serves those problems too."""
