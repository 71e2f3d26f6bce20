"""Data in: the bundled data sets."""
