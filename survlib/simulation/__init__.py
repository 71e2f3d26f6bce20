"""Simulated follow-up, where the truth is known."""

from survlib.simulation.censoring import censoring_times
from survlib.simulation.lifetimes import Lifetime, Weibull
from survlib.simulation.sampling import simulate

__all__ = ["Lifetime", "Weibull", "censoring_times", "simulate"]
