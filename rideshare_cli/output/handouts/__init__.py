"""Turns what one person is handed into a page, a calendar file and a message."""
