"""What agents do. Each is a generator, which yields whenever time must pass."""
