"""Those who decide. A new kind is a new module here, and a `Scenario.casts` entry."""
