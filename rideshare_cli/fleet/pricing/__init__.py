"""Prices for a fleet: offers that maximise expected profit, and answers to the replies."""
