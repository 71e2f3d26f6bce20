"""Data in: the bundled data sets, and people's own files."""
