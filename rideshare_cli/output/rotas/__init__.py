"""A rota as data, text, sheets, a page and handouts."""
