"""Exam timetables, from enrollments."""
