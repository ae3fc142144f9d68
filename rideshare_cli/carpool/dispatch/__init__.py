"""Matching as requests arrive (Manna and Prestwich)."""
