"""The .popdesk file: versioned JSON, laid out so that a person can read it. docs/project-file.md describes it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from core import __version__
from core.analysis import Analysis
from core.dataset import DataSet
from core.files import file_error, replacing
from core.problems import InputError, quoted
from core.project.project import Project
from core.project.state import Scenario, TabState
from core.registry import ANALYSES
from core.result import Note
from core.table import Table

SUFFIX = ".popdesk"
FORMAT_VERSION = 1

_MOST_BYTES = 500_000_000
_T = TypeVar("_T")


class _Damage(Exception):
    """What is wrong with a file that is JSON but not a project."""


def save(project: Mapping[str, TabState], path: Path) -> None:
    """Raises InputError if it cannot, and then the old file is as it was."""
    document = {
        "format": "popdesk",
        "version": FORMAT_VERSION,
        "saved_by": __version__,
        "tabs": {name: _tab_json(state) for name, state in project.items()},
    }
    with replacing(path) as draft:
        # A lone surrogate, as a file's name may bring, comes out as the JSON escape that reads back as itself.
        draft.write_bytes((_layout(document) + "\n").encode(errors="backslashreplace"))


def load(path: Path) -> Project:
    """Raises InputError for a damaged or newer file. The file is never changed."""
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise _Damage("it is far too large")
        document = _expect(json.loads(path.read_bytes()), dict, "the content")
        if document.get("format") != "popdesk":
            raise _Damage("it does not say that it is one")
        if _item(document, "version", int) > FORMAT_VERSION:
            raise InputError(f"{quoted(path.name)} was saved by a newer Popdesk. Install the newer one to open it.")
        tabs = _item(document, "tabs", dict)
        _known(tabs, ANALYSES, "tab")
        return Project({name: _tab(tab, ANALYSES[name]) for name, tab in tabs.items()})
    except OSError as error:
        raise file_error("read", path, error) from error
    except InputError:
        raise
    except _Damage as error:
        raise _damaged(path, str(error)) from error
    except json.JSONDecodeError as error:
        raise _damaged(path, f"it breaks off at line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "it is not text") from error


def _damaged(path: Path, reason: str) -> InputError:
    return InputError(
        f"{quoted(path.name)} is damaged or is not a Popdesk project: {reason}. "
        "It has been left as it is. Try a backup copy."
    )


def _tab_json(state: TabState) -> dict[str, Any]:
    return {
        "current": state.current,
        "options": dict(state.options),
        "compared": list(state.compared),
        "datasets": [_dataset_json(dataset) for dataset in state.datasets],
        "scenarios": [
            {"name": scenario.name, "options": dict(scenario.options), "dataset": _dataset_json(scenario.dataset)}
            for scenario in state.scenarios
        ],
    }


def _dataset_json(dataset: DataSet) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "source": dataset.source,
        "notes": [{"level": note.level, "code": note.code, "text": note.text} for note in dataset.notes],
        "layout": dataset.layout,
        "labels": dict(dataset.labels),
        "columns": list(dataset.table.columns),
        "rows": [list(row) for row in dataset.table.rows],
    }


def _layout(value: Any, indent: str = "") -> str:
    """Indented JSON with each row of a table on one line, which json's own indenting cannot give."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and not isinstance(value[0], str):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def _tab(tab: Any, analysis: Analysis) -> TabState:
    datasets = tuple(_dataset(dataset, analysis) for dataset in _item(tab, "datasets", list))
    current = _item(tab, "current", int)
    if not 0 <= current < len(datasets):
        raise _Damage(f"the {analysis.title} tab's current data set is missing")
    scenarios = tuple(
        Scenario(
            _item(pinned, "name", str), _dataset(_item(pinned, "dataset", dict), analysis), _options(pinned, analysis)
        )
        for pinned in _item(tab, "scenarios", list)
    )
    return TabState(datasets, current, _options(tab, analysis), _texts(_item(tab, "compared", list)), scenarios)


def _options(holder: Any, analysis: Analysis) -> dict[str, str]:
    options = _item(holder, "options", dict)
    _known(options, analysis.all_options, "option")
    return {name: _item(options, name, str) for name in options}


def _dataset(dataset: Any, analysis: Analysis) -> DataSet:
    name, layout = _item(dataset, "name", str), _item(dataset, "layout", str)
    _known({layout: None}, {layout.name: layout for layout in analysis.data.layouts}, "layout")
    columns = _texts(_item(dataset, "columns", list))
    rows = tuple(map(_texts, _item(dataset, "rows", list)))
    if any(len(row) != len(columns) for row in rows):
        raise _Damage(f"a row of {quoted(name)} has too few or too many cells")
    notes = tuple(
        Note(
            "warning" if _item(note, "level", str) == "warning" else "info",
            _item(note, "code", str),
            _item(note, "text", str),
        )
        for note in _item(dataset, "notes", list)
    )
    labels = tuple((column, _expect(label, str, "a label")) for column, label in _item(dataset, "labels", dict).items())
    return DataSet(name, layout, Table(columns, rows), _item(dataset, "source", str), notes, labels)


def _known(found: Mapping[str, object], known: Mapping[str, object], what: str) -> None:
    """Refuse what this version does not know, since saving again would lose it."""
    for name in found:
        if name not in known:
            raise _Damage(f"this version has no {what} {quoted(name)}")


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(_expect(value, str, "a cell or name") for value in _expect(values, list, "a row"))


def _item(holder: Any, key: str, kind: type[_T]) -> _T:
    return _expect(_expect(holder, dict, f"what should hold “{key}”").get(key), kind, f"“{key}”")


def _expect(value: Any, kind: type[_T], what: str) -> _T:
    if not isinstance(value, kind):
        raise _Damage(f"{what} is missing or of the wrong kind")
    return value
