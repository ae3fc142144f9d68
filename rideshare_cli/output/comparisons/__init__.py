"""Compared logs, as text and CSV."""
