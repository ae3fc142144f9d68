"""Reads traces, calendars and examples of costs. No message repeats a position or a title."""
