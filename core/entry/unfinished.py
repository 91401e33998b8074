"""Keeping a half-typed questionnaire, as `Keying.saved` writes it, true while its form changes."""

import json
from collections.abc import Sequence
from typing import Any

from core.survey.rosters import rosters_of, step_of
from core.survey.survey import Survey

_AT, _GIVEN, _TYPED, _OVERTAKEN, _ROSTERS = 2, 3, 4, 5, 6  # places in its list. Each line has a list like it


def typed_answers(saved: str) -> dict[str, str]:
    """By question, what has been typed and is nowhere else."""
    if not (parts := _parts(saved)):
        return {}
    answers = _typed(parts)
    for state in _rosters(parts).values():
        for number, line in enumerate(state["lines"], 1):
            answers |= {f"{state['name']} {number}: {name}": text for name, text in _typed(line).items()}
    return answers


def typed_for(saved: str, survey: Survey, name: str) -> list[str]:
    """As `typed_answers`, for one question of the questionnaire or of one of its rosters."""
    parts = _parts(saved)
    records = roster["lines"] if (roster := _rosters(parts).get(step_of(survey))) else [parts] if parts else []
    return [answers[name] for answers in map(_typed, records) if name in answers]


def following(saved: str, survey: Survey) -> str:
    """For the form as it is after one edit."""
    if not (parts := _parts(saved)):
        return saved
    _follow(parts, survey.names)
    states, rosters = _rosters(parts), {roster.step: roster for roster in rosters_of(survey)}
    for step in list(states):
        if step not in rosters:
            del states[step]
            continue
        for line in states[step]["lines"]:
            _follow(line, rosters[step].asked)
    return saved if parts == _parts(saved) else json.dumps(parts, ensure_ascii=False)


def _follow(parts: list[Any], names: Sequence[str]) -> None:
    """If one name went and one came, that was a renaming."""
    gone, come = parts[_TYPED].keys() - set(names), set(names) - parts[_TYPED].keys()
    if not (gone or come):
        return
    called = dict(zip(come, gone, strict=True)) if len(gone) == len(come) == 1 else {}
    for place in (_GIVEN, _TYPED):
        parts[place] = {name: parts[place].get(called.get(name, name), "") for name in names}
    for new, old in called.items():
        if parts[_AT] == old:
            parts[_AT] = new
        if len(parts) > _OVERTAKEN and isinstance(parts[_OVERTAKEN], list):
            parts[_OVERTAKEN] = [new if name == old else name for name in parts[_OVERTAKEN]]


def _typed(parts: list[Any]) -> dict[str, str]:
    return {name: str(text) for name, text in parts[_TYPED].items() if text and text != parts[_GIVEN].get(name)}


def _rosters(parts: list[Any]) -> dict[str, Any]:
    return parts[_ROSTERS] if len(parts) > _ROSTERS else {}


def _parts(saved: str) -> list[Any]:
    """Empty if it cannot be read."""
    try:
        parts = json.loads(saved)
        lines = [line for state in _rosters(parts).values() if state["name"] for line in state["lines"]]
        readable = all(
            isinstance(each, list) and isinstance(each[_GIVEN], dict) and isinstance(each[_TYPED], dict)
            for each in (parts, *lines)
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []
    return parts if readable else []
