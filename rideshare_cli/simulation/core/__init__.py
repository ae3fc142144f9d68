"""Time, agents and messages. Nothing here knows of transport."""
