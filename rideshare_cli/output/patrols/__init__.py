"""Inspectors' rosters."""
