"""An event's plan, for its organiser and for each guest."""
