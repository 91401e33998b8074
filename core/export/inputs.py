"""A chapter's inputs as tables, so that they are exported as its results are."""

from core.analysis import Analysis
from core.columns import Column
from core.dataset import DataSet
from core.notation.formats import significant
from core.notation.numbers import AtLeast
from core.options import Option
from core.presenting.subset import naming_subset
from core.problems import quoted
from core.project.chapter import Chapter
from core.result import Cell, Heading, Result, ResultTable, Shown
from core.roles.matching import roles_in_force
from core.roles.settings import import_options

AS_ENTERED = significant(15)


def data_tables(chapter: Chapter, *, as_typed: bool) -> list[ResultTable]:
    """Each data set that has any rows. A survey's summary is left out if it would give a starred number away."""
    datasets = chapter.datasets
    if not chapter.analysis.data.tally and _has_stars(chapter.result):  # a tally has counts, and no estimates
        datasets = tuple(dataset for dataset in datasets if not dataset.survey)
    tables = (data_table(chapter.analysis, dataset, as_typed=as_typed) for dataset in datasets)
    return [table for table in tables if table.rows]


def _has_stars(result: Result) -> bool:
    cells = (cell for table in result.tables for row in table.rows for cell in row)
    return any(isinstance(cell, Shown) and cell.format.withholds for cell in cells)


def data_table(analysis: Analysis, dataset: DataSet, *, as_typed: bool) -> ResultTable:
    """With its cells as the user typed them, or as numbers."""
    layout, table = analysis.layout_of(dataset), dataset.table
    texts = {column: [text.strip() for text in table.column(column.name)] for column in layout.columns}
    columns = [column for column in layout.columns if any(texts[column])]
    rows = tuple(
        row if as_typed else tuple(map(_number, columns, row))
        for row in zip(*(texts[column] for column in columns), strict=True)
        if any(row)
    )
    headings = tuple(Heading(column.name, column.label, AS_ENTERED if column.range else None) for column in columns)
    caption = f"The data of {quoted(dataset.name, 200)}, in the {analysis.title} tab."
    if dataset.survey:
        caption += " This is a summary made from a survey, whose records are not included."
    source = f"Source: {dataset.source}" if dataset.source else "No source was recorded."
    footnotes = tuple(filter(None, (source, dataset.remarks)))
    return ResultTable("data", "Data", naming_subset(caption, dataset.subset), headings, rows, footnotes)


def settings_in_force(chapter: Chapter) -> list[tuple[Option, str]]:
    """The options that bear on this result, each with its text."""
    options = chapter.analysis.options_for(chapter.datasets[0])
    texts = dict(chapter.datasets[0].options) | chapter.options
    return [
        (option, texts.get(name, "").strip())
        for name, option in options.items()
        if option.applies(options, texts) and name not in chapter.result.hidden_options
    ]


def settings_table(chapter: Chapter) -> ResultTable:
    headings = (Heading("label", "Setting"), Heading("value", "Value"), Heading("name", "Name in commands"))
    declared = import_options(chapter.analysis.data)
    in_force = roles_in_force(chapter.datasets[0], chapter.analysis.data)
    roles = [(declared[name], text) for name, text in in_force.items() if text.strip()]
    rows = tuple((option.label, option.show(text), option.name) for option, text in roles + settings_in_force(chapter))
    caption = f"The settings of the {chapter.analysis.title} analysis, including those left at their defaults."
    return ResultTable("settings", "Settings", caption, headings, rows)


def _number(column: Column, text: str) -> Cell:
    try:
        value = column.parse(text)
    except ValueError:
        return text
    return text if isinstance(value, AtLeast) else value
