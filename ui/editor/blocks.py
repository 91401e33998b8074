"""What the clipboard and the row commands do to a document's table."""

from collections.abc import Sequence
from dataclasses import replace

from core.dataset import DataSet
from core.project.state import same_data
from core.tables.paste import are_plain_cells, copied_text, pasted_cells, pasted_table
from ui.kit.numbers import system_decimal_mark
from ui.project.session import Document

Places = Sequence[tuple[int, int]]
"""Rows and columns, as the view numbers them."""


def block_text(document: Document, cells: Places) -> str:
    rows, columns = (sorted(set(each)) for each in zip(*cells, strict=True))
    chosen, declared = set(cells), document.layout.columns
    texts = [
        [document.table.cell(row, declared[at].name) if (row, at) in chosen else "" for at in columns]
        for row in rows
        if row < len(document.table.rows)
    ]
    return copied_text(texts, [declared[at] for at in columns], system_decimal_mark())


def fill_block(document: Document, cells: Places, text: str, name: str) -> None:
    names = document.layout.names
    document.edit_table(document.table.with_cells({(row, names[at]): text for row, at in cells}), name)


def paste_block(document: Document, cells: Places, text: str) -> str:
    """Paste from the selection's first cell on, and say what was done if it was more. Raises InputError."""
    top, left = min(cells)
    columns, decimal = document.layout.columns[left:], system_decimal_mark()
    may_be_whole = left == 0 and not are_plain_cells(text, columns, decimal)
    if may_be_whole and (whole := pasted_table(text, document.analysis.data, lists=not document.table.rows)):
        return _paste_table(document, whole, top)
    block = pasted_cells(text, columns, decimal)
    if len(block) == 1 and len(block[0]) == 1:
        fill_block(document, cells, block[0][0], "Paste")
    else:
        _write_rows(document, block, top, document.layout.names[left:])
    return ""


def _paste_table(document: Document, pasted: DataSet, top: int) -> str:
    """A whole table replaces the one in view, unless it is pasted lower down."""
    state = document.state
    # An example's name and source would be false of other data.
    is_example = any(same_data(state.dataset, example) for example in document.analysis.examples)
    if top == 0 and not is_example and not pasted.survey:
        table = replace(pasted.table, file_rows=())
        dataset = replace(state.dataset, layout=pasted.layout, table=table, notes=pasted.notes)
        document.edit(state.with_dataset(dataset), "Paste")
        return "The pasted table has replaced the old one. Undo brings it back." if state.dataset.table.rows else ""
    if top > 0 and pasted.layout == state.dataset.layout and not (pasted.notes or pasted.survey):
        _write_rows(document, pasted.table.rows, top, pasted.table.columns)
        return ""
    document.edit(state.importing(document.as_own(pasted)), "Paste")
    if pasted.survey:
        return "The pasted list has been added as a survey, with all its columns."
    return "The pasted table has been added as a data set of its own."


def _write_rows(document: Document, rows: Sequence[Sequence[str]], top: int, names: Sequence[str]) -> None:
    cells = {(row, name): text for row, texts in enumerate(rows, top) for name, text in zip(names, texts, strict=False)}
    document.edit_table(document.table.with_cells(cells), "Paste")
