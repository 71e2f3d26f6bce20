"""The book as a website, as notebooks and on paper, and the report on a reader's own data."""
