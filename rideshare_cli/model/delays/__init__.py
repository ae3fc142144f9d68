"""How vehicles depart from their timetable. `delays.Delays` is the way in."""
