"""A solved transit game."""
