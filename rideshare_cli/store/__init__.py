"""The database: SQLite or PostGIS behind one schema. Internal."""
