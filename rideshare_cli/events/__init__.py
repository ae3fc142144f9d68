"""Gets an event's guests there and back, on foot, by public transport and in each other's cars.

Each guest's *passage*, out or back, has several *ways*. A way is a *stretch* by public transport,
a *part* by car, or a stretch with a part at either end. Cars' tours carry the parts, and one
program chooses everyone's ways and the tours together.
"""
