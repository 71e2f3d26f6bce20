"""The errors and the warning that survlib raises."""


class InputError(ValueError):
    """The input cannot be used. The message names the argument, the rows at fault and the remedy."""


class FitError(ValueError):
    """The input is valid, but no finite estimate follows from it."""


class BuildError(RuntimeError):
    """The book was not built, because a cell failed or something gave a warning."""


class SurvivalWarning(UserWarning):
    """The result is computed as asked, but is likely to mislead."""
