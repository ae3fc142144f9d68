"""What solves the phases' problems. Internal."""
