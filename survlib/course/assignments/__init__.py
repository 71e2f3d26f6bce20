"""Personal assignments: handing them out, and grading what comes back without running it."""
