"""A rota: pools that last over many days, in which people take turns to drive."""
