"""Readers of what passengers will pay, and of their replies to offers."""
