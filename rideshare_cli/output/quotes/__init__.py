"""A fleet's offers, for its operator and for each passenger."""
