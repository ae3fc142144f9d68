"""Checks a finished plan, with the planner's timetable but none of its searches. Internal."""
