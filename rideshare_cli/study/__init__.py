"""For transport planners: demand, changes to the network, and experiments."""
