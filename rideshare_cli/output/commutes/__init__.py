"""Learnt commutes as data, text and tables."""
