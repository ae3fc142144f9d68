"""Sharing cars. Internal."""
