"""What the lines of a header call each column: its name, its label and its unit."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from core.reading.grid import Row, cell
from core.survey.survey import column_letters

UNIT = re.compile(r"[(\[].*[)\]]|'?000s?|%|‰|(?i:per ?cent|per 1,?000|(?:in )?(?:thousands|millions|lakhs|crores))")


class FileHeading(NamedTuple):
    name: str
    label: str = ""
    unit: str = ""


def headings_of(lines: Sequence[Row], width: int) -> tuple[FileHeading, ...]:
    table = [[" ".join(cell(line, at).split()).lstrip("\ufeff").strip("'") for at in range(width)] for line in lines]
    if table and table[0][0].startswith("#") and not any(text.startswith("#") for text in table[0][1:]):
        table[0][0] = table[0][0].removeprefix("#").strip() or "#"  # a header that is written as a comment
    units = [""] * width
    if len(table) > 1:
        last = table[-1]
        only_units = all(UNIT.fullmatch(text) for text in last if text.strip("-"))
        for at, text in enumerate(last):
            if UNIT.fullmatch(text) and (only_units or text[0] in "(['") and any(line[at] for line in table[:-1]):
                units[at], last[at] = text, ""
    grouped = _carry_across(table)
    parts = [list(dict.fromkeys(line[at] for line in table if line[at].strip("-"))) for at in range(width)]
    firsts = Counter(each[0] for each in parts if each)
    headings = []
    for at, each in enumerate(parts):
        if len(each) > 1 and (at in grouped or firsts[each[0]] > 1 or each[0].endswith((" of", " per", "-"))):
            # The label is the shortest ending that tells it from the others, so a title above them all is left out.
            endings = (each[start:] for start in range(len(each) - 1, 0, -1))
            own = next((x for x in endings if sum(other[-len(x) :] == x for other in parts) == 1), [])
            headings.append(FileHeading(" ".join(each), " ".join(own), units[at]))
        else:
            headings.append(FileHeading(each[0] if each else "", " ".join(each[1:]), units[at]))
    return _distinct(headings)


def _carry_across(table: list[list[str]]) -> set[int]:
    """Give each column under a group's heading that heading. Returns those columns."""
    grouped = set()
    for level, line in enumerate(table[:-1]):
        below = [any(lower[at] for lower in table[level + 1 :]) for at in range(len(line))]
        for at in range(1, len(line)):
            same_group = all(upper[at] == upper[at - 1] for upper in table[:level])
            if not line[at] and line[at - 1] and below[at] and below[at - 1] and same_group:
                if line[at - 1] == table[-1][at - 1]:  # merged downwards, so it heads one column
                    continue
                line[at] = line[at - 1]
                grouped |= {at - 1, at}
    return grouped


def _distinct(headings: Sequence[FileHeading]) -> tuple[FileHeading, ...]:
    """A column with no name gets its letter, and one that shares its name gets the letter after it."""
    counts = Counter(heading.name for heading in headings)
    taken, distinct = set(counts), []
    for at, heading in enumerate(headings):
        if not heading.name or counts[heading.name] > 1:
            name = f"{heading.name} [{column_letters(at)}]" if heading.name else column_letters(at)
            while name in taken:
                name += "_"
            taken.add(name)
            distinct.append(heading._replace(name=name, label=heading.label or heading.name))
        else:
            distinct.append(heading)
    return tuple(distinct)
