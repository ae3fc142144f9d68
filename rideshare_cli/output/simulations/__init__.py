"""A simulation as text, data and a page."""
