"""A dial-a-ride service: vehicles from depots that serve bookings, on the one car model."""
