"""From the bytes of a text file to its characters."""

import codecs
import re
from contextlib import suppress

from survlib.core.errors import InputError
from survlib.io.ambiguity import AmbiguityError, excerpt

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "mac_roman": "older Macs",
}
NOT_TEXT = re.compile("[\x00-\x08\x0e-\x19\ud800-\udfff]")


def decode(content: bytes, encoding: str | None) -> str:
    """Trust a byte-order mark, then `encoding`. Without either, accept only Unicode, which identifies itself."""
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_unicode(content)
    try:
        text = content.decode(chosen)
    except UnicodeDecodeError as error:
        if marked or encoding:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"Line {line:,} is not valid {chosen}. Name another encoding, or save the file again as CSV UTF-8."
            ) from None
        _require_text(content[:4096].decode("latin-1"))
        raise _which_code_page(content, error.start) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(f"encoding cannot be {encoding!r}. Give a name such as 'utf-8' or 'cp1252'.") from None
    _require_text(text)
    return text.lstrip("\ufeff")


def _unmarked_unicode(content: bytes) -> str:
    """In UTF-16 every other byte of a digit or a separator is zero, and no other text holds a zero."""
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > min(len(content), 4096) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _require_text(text: str) -> None:
    if found := NOT_TEXT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"Line {line:,} holds the control character {found[0]!r}, so this is a damaged text file or none at all. "
            "Export the data as CSV or .xlsx."
        )


def _which_code_page(content: bytes, position: int) -> AmbiguityError:
    """Any bytes are valid in most code pages, so show how each would read and let the user choose."""
    from charset_normalizer import from_bytes

    start = content.rfind(b"\n", 0, position) + 1
    sample = content[max(start, position - 15) : position + 25].splitlines()[0]
    likely = [match.encoding for match in from_bytes(content[start : start + 20_000])][:3]
    readings: dict[str, str] = {}
    for name in [*CODE_PAGES, *likely]:
        with suppress(UnicodeError):
            content.decode(name)
            readings.setdefault(sample.decode(name, errors="ignore"), name)
    line = content.count(b"\n", 0, position) + 1
    return AmbiguityError(
        f"Line {line:,} is not UTF-8, and the file does not record its encoding.",
        "encoding",
        {
            name: f"reads {excerpt(text)}" + (f" ({CODE_PAGES[name]})" if name in CODE_PAGES else "")
            for text, name in readings.items()
        },
    )
