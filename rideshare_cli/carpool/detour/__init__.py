"""Drivers go out of their way, and are paid for it (Kamar and Horvitz)."""
