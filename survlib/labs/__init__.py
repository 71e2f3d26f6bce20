"""The book's labs. Each module named ``chNN_name`` defines one, as ``LAB``."""

import pkgutil
import re
from importlib import import_module

from survlib.core.errors import InputError
from survlib.labs.definition import Lab, Slider

__all__ = ["Lab", "Slider", "lab", "lab_names"]


def lab(name: str | int) -> Lab:
    """A lab, by its name or its chapter's number. In Jupyter it displays as sliders over a picture.

    Examples
    --------
    >>> import survlib as sl
    >>> sl.lab("product-limit").scene(n=50, censoring=0.0).readout["Events"]
    '50 of 50'
    """
    for module, chapter, lab_name in _lab_modules():
        if str(name) in (lab_name, str(chapter)):
            return import_module(f"{__name__}.{module}").LAB
    raise InputError(f"There is no lab {name!r}. The labs are {', '.join(map(repr, lab_names()))}.")


def lab_names() -> list[str]:
    """The names of all labs, in the order of their chapters."""
    return [name for _, _, name in _lab_modules()]


def _lab_modules() -> list[tuple[str, int, str]]:
    matches = (re.fullmatch(r"ch(\d\d)_(\w+)", module.name) for module in pkgutil.iter_modules(__path__))
    return sorted((match[0], int(match[1]), match[2].replace("_", "-")) for match in matches if match)
