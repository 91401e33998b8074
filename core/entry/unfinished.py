"""Keeping a half-typed questionnaire, as `Keying.saved` writes it, true while its form changes."""

import json
from collections.abc import Sequence
from typing import Any

_AT, _GIVEN, _TYPED, _OVERTAKEN = 2, 3, 4, 5  # places in its list


def typed_answers(saved: str) -> dict[str, str]:
    """By question, what has been typed and is nowhere else."""
    if not (parts := _parts(saved)):
        return {}
    return {name: str(text) for name, text in parts[_TYPED].items() if text and text != parts[_GIVEN].get(name)}


def following(saved: str, names: Sequence[str]) -> str:
    """For a form that has these questions after one edit. If one name went and one came, that was a renaming."""
    if not (parts := _parts(saved)):
        return saved
    gone, come = parts[_TYPED].keys() - set(names), set(names) - parts[_TYPED].keys()
    if not (gone or come):
        return saved
    called = dict(zip(come, gone, strict=True)) if len(gone) == len(come) == 1 else {}
    for place in (_GIVEN, _TYPED):
        parts[place] = {name: parts[place].get(called.get(name, name), "") for name in names}
    for new, old in called.items():
        if parts[_AT] == old:
            parts[_AT] = new
        if len(parts) > _OVERTAKEN and isinstance(parts[_OVERTAKEN], list):
            parts[_OVERTAKEN] = [new if name == old else name for name in parts[_OVERTAKEN]]
    return json.dumps(parts, ensure_ascii=False)


def _parts(saved: str) -> list[Any]:
    """Empty if it cannot be read."""
    try:
        parts = json.loads(saved)
        readable = isinstance(parts, list) and isinstance(parts[_GIVEN], dict) and isinstance(parts[_TYPED], dict)
    except (ValueError, IndexError, RecursionError):
        return []
    return parts if readable else []
