"""Value labels that say more than their codes: "0" on code 1, "8 or more", or a band that is no quantity at all."""

import re

from core.notation.numbers import is_none, open_class, readings, tidy, written
from core.problems import quoted
from core.roles.cells import RoleColumn
from core.roles.settings import LABELS

_NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_COUNT = re.compile(r"(?:\d+[.):] +)?(\S+)(?: (?!or |and |to )[^\W\d]+){0,2}")  # "2", "2 migrants" or "3. Two"
_BAND = re.compile(r"\d ?(?:-|to|à|or) ?\d|^(?:[<≤]|less|under|below|fewer|up to)|or (?:less|fewer)", re.IGNORECASE)


def labelled_values(cells: RoleColumn) -> dict[int, float]:
    """The number that each level's label stands for, where it stands for one. Raises InputError for bands."""
    variable = cells.variable
    if not variable.value_labels or LABELS.name in cells.settings:
        return {}
    codes = {level: variable.level_text(level) for level in cells.answers}
    labels = {level: tidy(label) for level, code in codes.items() if (label := variable.value_labels.get(code))}
    values = {level: value for level, label in labels.items() if (value := _value(label)) is not None}
    worded = {level: label for level, label in labels.items() if level not in values}
    shifted = [level for level, value in values.items() if value not in readings(codes[level]).values()]
    # One label for a top code says nothing of the others. Labels that move several must cover them all.
    unsure = len(shifted) > 1 and len(values) < len(codes)
    categories = len(worded) == len(codes) > 2 or any(_BAND.search(label) for label in worded.values())
    if categories or unsure:
        level = next((level for level, label in worded.items() if _BAND.search(label)), next(iter(worded or shifted)))
        reason = (
            f"Code {codes[level]} has the label {quoted(labels[level])}, so the codes are not quantities. Choose a "
            "column with the numbers themselves, or ignore the labels if the codes are meant."
        )
        cells.refuse({level: reason}, LABELS.name)
    if shifted:
        level = shifted[0]
        cells.note(
            "labels", f"In column {cells.name}, code {codes[level]} was read by its label, as {written(values[level])}."
        )
    highest = max((level for level in codes if level not in worded), default=-1)
    if outlying := [level for level in worded if level > highest and codes[level] != "0"]:
        said = ", ".join(f"{codes[level]} ({quoted(worded[level])})" for level in outlying[:5])
        cells.warn(
            "labelled_code",
            f"In column {cells.name}, these labelled codes were counted as numbers: {said}. If they are not, give them "
            "as missing codes.",
        )
    return values


def _value(label: str) -> float | None:
    if (least := open_class(label)) is not None:
        return least
    if is_none(label):
        return 0.0
    if (found := _COUNT.fullmatch(label)) is None:
        return None
    if found[1].lower() in _NUMBER_WORDS:
        return float(_NUMBER_WORDS.index(found[1].lower()))
    return next(iter(readings(found[1]).values()), None)
