"""Rates, life tables, and the tools of likelihood and the delta method."""
