"""A survey's fieldwork as plain data, for the project file."""

import base64
import zlib
from dataclasses import fields
from typing import Any, get_args

import numpy as np

from core.survey.fieldwork import MARK, Correction, Fieldwork, OpenRecord, Question, Task

_PLAIN = vars(Question())


def fieldwork_to_json(work: Fieldwork) -> dict[str, Any]:
    return {
        "questions": {
            name: {part: value for part, value in vars(question).items() if value != _PLAIN[part]}
            for name, question in work.questions.items()
        },
        "marks": base64.b64encode(zlib.compress(work.marks.tobytes(), 1)).decode(),
        "corrections": [list(correction) for correction in work.corrections],
        "open_record": work.open_record and {**work.open_record._asdict(), "answers": dict(work.open_record.answers)},
    }


def fieldwork_from_json(saved: Any, size: int) -> Fieldwork:
    """`size` is the survey's number of rows. Raises ValueError if the data is not what `fieldwork_to_json` gives."""
    try:
        packed = zlib.decompressobj().decompress(base64.b64decode(saved["marks"]), (size + 1) * MARK.itemsize)
        return Fieldwork(
            {name: _question(parts) for name, parts in saved["questions"].items()},
            np.frombuffer(packed, MARK)[:size],
            tuple(Correction(*map(_text, entry)) for entry in saved["corrections"]),
            saved["open_record"] and _open_record(OpenRecord(**saved["open_record"]), size),
        )
    except (TypeError, KeyError, AttributeError, zlib.error) as error:
        raise ValueError("a survey's form is not in order") from error


def _question(parts: dict[str, Any]) -> Question:
    known = {each.name: parts[each.name] for each in fields(Question) if each.name in parts}
    if any(type(value) is not type(_PLAIN[part]) for part, value in known.items()):
        raise TypeError(parts)
    return Question(**known)


def _open_record(record: OpenRecord, size: int) -> OpenRecord:
    in_place = type(record.row) is int and 0 <= record.row < size if record.task == "correct" else record.row is None
    if record.task not in get_args(Task) or not in_place:
        raise TypeError(record)
    return record._replace(answers={name: _text(text) for name, text in record.answers.items()}, at=_text(record.at))


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value
