"""Renders a problem as PDDL, runs a planner on it, and reads the plan back."""
