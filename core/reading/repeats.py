"""A Kobo workbook: a main sheet, and a sheet for each repeated group of questions, such as a household's members."""

from collections.abc import Mapping
from dataclasses import replace

from core.problems import quoted
from core.result import Note
from core.survey.definitions import Link
from core.survey.family import with_families
from core.survey.survey import Survey

INDEX, PARENT_INDEX, PARENT_SHEET = "_index", "_parent_index", "_parent_table_name"


def with_repeats(main: Survey, sheet: str, repeats: Mapping[str, Survey]) -> Survey:
    """The main sheet, with each repeat linked to it or to another repeat, under its sheet's name."""
    if not repeats:
        return main
    parents = {name: _parent_sheet(repeat) for name, repeat in repeats.items()}
    known = {sheet: main, **repeats}
    strangers = set(parents.values()) - known.keys()
    if len(strangers) == 1 and sheet not in parents.values():  # the main sheet has been renamed
        known[strangers.pop()] = main
    linked, notes = [], []
    for name, repeat in repeats.items():
        if (parent := known.get(parents[name])) and parent is not repeat and INDEX in parent.names:
            linked.append(replace(repeat, links=(Link(parent.id, ((PARENT_INDEX, INDEX),), "home", name),)))
        else:
            text = f"The sheet {quoted(name)} was not read, because no sheet is called {quoted(parents[name])}."
            notes.append(Note("warning", "unlinked_sheet", f"{text} Import that sheet by itself, and link it."))
    origin = replace(main.origin, notes=(*main.origin.notes, *notes))
    return with_families([replace(main, origin=origin), *linked])[0]


def _parent_sheet(repeat: Survey) -> str:
    return repeat[PARENT_SHEET].text(0) if PARENT_SHEET in repeat.names and repeat.size else ""
