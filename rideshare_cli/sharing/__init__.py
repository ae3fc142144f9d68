"""The phases that turn travellers into shared journeys. Internal."""
