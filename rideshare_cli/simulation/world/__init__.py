"""The surroundings of one run, and what agents can sense of them."""
