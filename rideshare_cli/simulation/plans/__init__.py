"""Turns the parts of saved plans into trips and tours."""
