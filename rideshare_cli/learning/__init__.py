"""Learns people's commutes, destinations and costs of time (Kamar and Horvitz, section 2)."""
