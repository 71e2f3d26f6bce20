"""The exercises, one module named ``chNN`` for each chapter."""
