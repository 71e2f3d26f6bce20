"""The Cox model: partial likelihood, predictions and diagnostics."""
