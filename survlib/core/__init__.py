"""What every estimator shares: checked input, the risk table, interval transforms and result objects."""
