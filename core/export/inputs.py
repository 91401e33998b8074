"""A chapter's inputs as tables, so that they are exported as its results are."""

from core.chapter import Chapter
from core.columns import Column
from core.dataset import DataSet
from core.formats import significant
from core.notation.numbers import AtLeast
from core.result import Cell, Heading, ResultTable

AS_ENTERED = significant(15)


def data_tables(chapter: Chapter, *, as_typed: bool) -> list[ResultTable]:
    """Each data set that has any rows, with its cells as the user typed them or as numbers."""
    tables = (_data_table(chapter, dataset, as_typed) for dataset in chapter.datasets)
    return [table for table in tables if table.rows]


def settings_table(chapter: Chapter) -> ResultTable:
    headings = (Heading("label", "Setting"), Heading("value", "Value"), Heading("name", "Name in commands"))
    options, texts = (
        chapter.analysis.options_for(chapter.datasets[0]),
        dict(chapter.datasets[0].options) | chapter.options,
    )
    rows = tuple(
        (option.label, option.show(texts.get(name, "").strip()), name)
        for name, option in options.items()
        if option.applies(options, texts) and name not in chapter.result.hidden_options
    )
    return ResultTable(
        "settings", "Settings", "The settings used, including those left at their defaults.", headings, rows
    )


def _data_table(chapter: Chapter, dataset: DataSet, as_typed: bool) -> ResultTable:
    layout, table = chapter.analysis.layout_of(dataset), dataset.table
    texts = {column: [text.strip() for text in table.column(column.name)] for column in layout.columns}
    columns = [column for column in layout.columns if any(texts[column])]
    rows = tuple(
        row if as_typed else tuple(map(_number, columns, row))
        for row in zip(*(texts[column] for column in columns), strict=True)
        if any(row)
    )
    headings = tuple(Heading(column.name, column.label, AS_ENTERED if column.range else None) for column in columns)
    source = f"Source: {dataset.source}" if dataset.source else "No source was recorded."
    return ResultTable("data", "Data", dataset.name, headings, rows, tuple(filter(None, (source, dataset.remarks))))


def _number(column: Column, text: str) -> Cell:
    try:
        value = column.parse(text)
    except ValueError:
        return text
    return text if isinstance(value, AtLeast) else value
