"""Tell from a file's path who handed it in, which need not be the student whose notebook it is."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from survlib.course.assignments.roster import Student

CANVAS = re.compile(r"(?P<name>[^_]+)_(?:late_)?(?P<id>\d+)_\d+_", re.IGNORECASE)
MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_")
#: A shorter id inside a longer file name is more likely a version number.
SHORTEST_ID_IN_PASSING = 3


class Senders:
    def __init__(self, students: Iterable[Student]) -> None:
        self._by_id: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._by_site_id: dict[str, set[str]] = defaultdict(set)
        for student in students:
            self._by_id[student.id.casefold()].add(student.id)
            self._by_site_id[student.canvas.get("ID") or student.id.removeprefix("Participant ")].add(student.id)
            words = _words(student.name)
            # Canvas writes "Ann Lee" as "leeann".
            for turn in range(len(words)):
                self._by_name["".join(words[turn:] + words[:turn])].add(student.id)

    def of(self, path: str) -> set[str]:
        """The ids that the path points to, by the firmest sign there is. Namesakes give several; no sign, none."""
        parts = PurePosixPath(unicodedata.normalize("NFC", path).replace("\\", "/")).parts
        stems = [re.sub(r"( ?\(\d+\))?(\.(ipynb|zip|json|txt|pdf|html))*$", "", part.casefold()) for part in parts]
        for part in parts:
            # The site writes these prefixes, and a student cannot change them.
            if site := CANVAS.match(part) or MOODLE.match(part):
                by_name = self._by_name.get("".join(_words(site["name"])), set())
                by_id = self._by_site_id.get(site["id"], set())
                if by_name or (by_id and len(site["id"]) >= SHORTEST_ID_IN_PASSING):
                    return set((by_id & by_name) or by_name or by_id)
        for stem in stems:
            if found := self._by_id.get(stem) or self._by_name.get("".join(_words(stem))):
                return set(found)
        in_passing = (word for stem in stems[-1:] for word in re.split(r"[\s_-]+", stem))
        return {id for word in in_passing if len(word) >= SHORTEST_ID_IN_PASSING for id in self._by_id.get(word, ())}


def _words(name: str) -> list[str]:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", unaccented)
