"""Rewrite the book's MyST as the plain Markdown that every notebook viewer shows."""

import html
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from survlib.book.citations import Citations

CALLOUTS = ("note", "tip", "warning", "important", "seealso", "admonition")


@dataclass(frozen=True)
class Directive:
    name: str
    argument: str
    body: str


def split_directives(text: str) -> Iterator[str | Directive]:
    """The runs of ordinary Markdown in a text, and the directives between them."""
    lines, plain = iter(text.splitlines()), []
    for line in lines:
        fence = re.fullmatch(r"(`{3,}|:{3,})(?:\{([\w-]+)\})?\s*(.*)", line)
        if fence is None:
            plain.append(line)
            continue
        body = []
        for inner in lines:
            if inner.strip() == fence[1]:
                break
            body.append(inner)
        if fence[2] is None:
            plain += [line, *body, fence[1]]
            continue
        yield "\n".join(plain)
        plain = []
        without_options = re.sub(r"\A(:[\w-]+:.*(\n|\Z))+", "", "\n".join(body))
        yield Directive(fence[2], fence[3].strip(), without_options.strip())
    yield "\n".join(plain)


@dataclass(frozen=True)
class Rewriter:
    citations: Citations
    #: The pages that become notebooks, by file stem. A link to any other page keeps only its words.
    notebooks: Collection[str]

    def rewrite(self, part: str | Directive) -> str:
        if isinstance(part, str):
            return self._inline(part).strip()
        body = "\n\n".join(filter(None, map(self.rewrite, split_directives(part.body))))
        if part.name == "dropdown":
            return f"<details>\n<summary>{html.escape(part.argument)}</summary>\n\n{body}\n\n</details>"
        if part.name in CALLOUTS:
            title = self._inline(part.argument) or part.name.replace("seealso", "see also").capitalize()
            # JupyterLab would take the ">" of a quoted line of display mathematics into the formula.
            body = re.sub(r"\$\$.+?\$\$", lambda math: " ".join(math[0].split()), body, flags=re.DOTALL)
            return "\n".join(f"> {line}".rstrip() for line in f"**{title}**\n\n{body}".splitlines())
        raise ValueError(f"The {{{part.name}}} directive has no plain form for notebooks. Add one, or avoid it.")

    def _inline(self, text: str) -> str:
        text = re.sub(r"^\([\w-]+\)=\n", "", text, flags=re.MULTILINE)
        text = re.sub(r"\{([\w:-]+)\}`([^`]+)`", self._role, text)
        return re.sub(r"\[([^\[\]]+)\]\((?:([\w-]+)\.md(?:#[\w-]+)?|#[\w-]+)\)", self._link, text)

    def _role(self, role: re.Match[str]) -> str:
        keys = [key.strip() for key in role[2].split(",")]
        if role[1] == "cite:t":
            return self.citations.textual(keys)
        if role[1] == "cite:p":
            return self.citations.parenthetical(keys)
        raise ValueError(f"The {{{role[1]}}} role has no plain form for notebooks. Add one, or avoid it.")

    def _link(self, link: re.Match[str]) -> str:
        return f"[{link[1]}]({link[2]}.ipynb)" if link[2] in self.notebooks else link[1]
