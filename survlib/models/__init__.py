"""Regression models for the hazard: exponential, Weibull and Cox."""
