"""Keys for the records of a project file of format 2, which stored none.

A key is made from what every copy of the record shares, and no other record does: the sitting in which it was keyed,
and the ID that it had then. Row numbers will not do, since everyone who opens one empty form starts from row 1.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.survey.editing import row_numbers
from core.survey.fieldwork import DELETED, Correction
from core.survey.keys import NO_KEY, Register, key_from
from core.survey.survey import Survey


@dataclass(eq=False)
class _Past:
    """One record, as the log is read from its last line to its first."""

    row: int | None  # None for one that was deleted
    first_id: str = ""  # the earliest whole one so far
    typed_at: str = ""  # when it was filled in from a blank, if it was typed into the sheet
    renamed_at: str = ""
    answers: dict[str, str] = field(default_factory=dict)  # those that were different then


def with_keys_from_format_2(survey: Survey) -> Survey:
    """With a key for each record, and for each line of the log whose record can be told. Old keys are ignored."""
    survey = replace(survey, register=Register())
    log, sittings = survey.fieldwork.corrections, survey.marks["sitting"]
    imported = bool(survey.origin.source)
    if not survey.size or (imported and not (survey.identifiers or log or sittings.any())):
        return survey
    ids, numbers = _ids(survey), row_numbers(survey).tolist()
    tracer = _Tracer(survey, ids, numbers)
    pasts, owners = tracer.pasts, [tracer.take_back(line) for line in reversed(log)][::-1]
    keys, seen = survey.record_keys.copy(), Counter[str]()
    this_file = str(zlib.crc32(survey.fieldwork.packed_marks.tobytes() + repr(log).encode()))
    # So that a record never takes the key of a deleted one that had its ID first, and that another copy still holds.
    deleted = Counter(past.first_id for past in tracer.deleted)
    rows: Sequence[int] = range(survey.size)
    if imported and not survey.identifiers:  # then most rows keep the keys that their numbers give
        rows = sorted({*pasts, *np.flatnonzero(sittings).tolist()})
    # Of two with one first ID, the corrected record had it first.
    for row in sorted(rows, key=lambda row: row not in pasts or pasts[row].first_id == ids[row]):
        past = pasts.get(row) or _Past(row, ids[row])
        name = past.first_id or f"row {numbers[row]}"
        if sittings[row]:
            origin = f"{sittings[row]}\n{name}"
        elif past.first_id or past.typed_at:
            origin = f"{survey.id}\n{past.typed_at}\n{name}"
        elif imported:
            continue
        else:
            origin = f"{survey.id}\n{this_file}\n{name}"
        seen[origin] += 1
        keys[row] = key_from(f"{seen[origin] + deleted[name]}\n{origin}")
    first_stored = int(np.append(keys != survey.record_keys, True).argmax())
    log = tuple(
        line._replace(key=NO_KEY if row is None else int(keys[row])) for line, row in zip(log, owners, strict=True)
    )
    return survey.with_register(stored=keys[first_stored:].copy()).with_fieldwork(corrections=log)


def _ids(survey: Survey) -> list[str]:
    """Each row's ID, which is blank if any part of it is."""
    parts = [
        np.array([*map(each.level_text, range(len(each.levels))), ""], object)[each.codes].tolist()
        for each in survey.identifiers
    ]
    return [_joined(texts) for texts in zip(*parts, strict=True)] if parts else [""] * survey.size


def _joined(parts: tuple[str, ...]) -> str:
    return "-".join(parts) if all(parts) else ""


class _Tracer:
    """Follows the records back through the log, whose lines name each by the ID that it had at the time."""

    def __init__(self, survey: Survey, ids: list[str], numbers: list[int]) -> None:
        self._survey = survey
        self._variables = {each.name: each for each in survey.variables}
        self.pasts: dict[int, _Past] = {}  # by row, for those that the log names
        self.deleted: list[_Past] = []
        self._called: defaultdict[str, list[_Past]] = defaultdict(list)  # by each name that they have had
        named = {line.record for line in survey.fieldwork.corrections}
        for row, id in enumerate(ids):
            for name in (id, f"row {numbers[row]}"):  # the lines from before it had a whole ID name its row
                if name in named:
                    self._called[name].append(self.pasts.setdefault(row, _Past(row, id)))

    def take_back(self, line: Correction) -> int | None:
        """Undo this line, which is the last that is left. Return its record's row, if that can be told."""
        if line.how == DELETED:
            names, parts = [each.name for each in self._survey.identifiers], line.record.split("-")
            answers = dict(zip(names, parts, strict=True)) if len(parts) == len(names) else {}
            self.deleted.append(_Past(None, line.record, answers=answers))
            self._called[line.record].insert(0, self.deleted[-1])
            return None
        if (past := self._owner(line)) is None:
            return None
        past.answers[line.variable] = line.old
        if self._survey.question(line.variable).identifies:
            id = _joined(tuple(self._answer(past, each.name) or "" for each in self._survey.identifiers))
            past.first_id, past.renamed_at = id or past.first_id, line.time
            past.typed_at = "" if id else past.typed_at or line.time
            if id:
                self._called[id] = [past, *(each for each in self._called[id] if each is not past)]
        elif not past.first_id:
            past.typed_at = "" if line.old else line.time
        return past.row

    def _owner(self, line: Correction) -> _Past | None:
        # One edit can swap two IDs, and all its lines give the names from after it.
        candidates = sorted(self._called[line.record], key=lambda past: past.renamed_at == line.time)
        fitting = (past for past in candidates if past.row is None or self._answer(past, line.variable) == line.new)
        only = len(candidates) == 1 and not self._survey.question(line.variable).identifies
        return next(fitting, candidates[0] if only else None)

    def _answer(self, past: _Past, name: str) -> str | None:
        if past.row is None or name not in self._variables:
            return past.answers.get(name) if past.row is None else None
        return past.answers.get(name, self._variables[name].text(past.row))
