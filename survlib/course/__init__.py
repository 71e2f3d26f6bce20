"""Exercises: one definition for the page, the notebook and the assignment."""

from survlib.course.catalog import exercise, exercise_ids
from survlib.course.feedback import Feedback
from survlib.course.posed import Exercise

__all__ = ["Exercise", "Feedback", "exercise", "exercise_ids"]
