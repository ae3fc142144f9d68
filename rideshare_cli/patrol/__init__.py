"""Unpredictable patrols: the transit game on any graph, and inspectors' rosters on a timetable."""
