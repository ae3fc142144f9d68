"""Fare inspectors' rosters: the transit game, played on a timetable against its riders."""
