"""A fleet's plan, in each form."""
