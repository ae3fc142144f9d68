"""Files in: timetables, stops and people's tables. Internal."""
