"""Plays a plan's day many times. docs/background/simulation.md explains its parts."""
