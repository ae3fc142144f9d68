"""Drivers keep their routes (Armant and Brown)."""
