"""One spelling for text that looks the same on the screen."""

import unicodedata

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
ODD_SPACES = dict.fromkeys([0xA0, 0x2007, 0x2009, 0x202F, 0x3000], " ")
# Control characters (but not tabs or line breaks), and the marks of no width that come with text from the web.
INVISIBLE = dict.fromkeys(
    [*range(9), 11, 12, *range(14, 32), *range(0x7F, 0xA0), 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF, 0xFFFE, 0xFFFF]
)
PLAIN = FULL_WIDTH | ODD_SPACES | INVISIBLE


def tidy(cell: str) -> str:
    """Otherwise two groups could have labels that nobody can tell apart."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.translate(PLAIN)).strip()
