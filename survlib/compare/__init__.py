"""Comparisons between groups: the log-rank family, and joint intervals for differences."""
