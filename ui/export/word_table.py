"""A table for Word. It is written as XML, since python-docx takes seconds over thousands of cells."""

from collections.abc import Iterable, Iterator
from html import escape

from docx.oxml.xmlchemy import BaseOxmlElement

from core.export.layout import TableLine, digits_and_tail
from core.result import Shown, display
from ui.export import paper
from ui.export.table_fit import Part
from ui.export.word_xml import element, legal
from ui.plots.text import widest

_UNBROKEN_LINES = 20  # a table this short stays on one page
_TWIPS_PER_UNIT = 1440 / paper.UNITS_PER_INCH


def table_element(part: Part, held: bool) -> BaseOxmlElement:
    """`held` keeps its last row with the footnotes."""
    look = '<w:tblStyle w:val="ReportTable"/><w:tblW w:type="auto" w:w="0"/><w:tblLayout w:type="fixed"/>'
    grid = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in part.widths)
    rows = list(_header(part))
    for line, kept in zip(part.lines, part.kept_with_next(), strict=True):
        with_next = held if line is part.lines[-1] else kept or len(part.lines) <= _UNBROKEN_LINES
        rows.append(_row(_cells(line, part, with_next)))
    return element("tbl", f"<w:tblPr>{look}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}")


def _header(part: Part) -> Iterator[str]:
    if part.spans:
        upper = (
            _cell(text, part, columns, side="center", is_underlined=bool(text), bold=True)
            for text, columns in part.spans
        )
        yield _row(upper, repeats=True)
    lower = (
        _cell(column.label, part, range(at, at + 1), side=_side(part, at), left=column.indent, rule="bottom", bold=True)
        for at, column in enumerate(part.columns)
    )
    yield _row(lower, repeats=True)


def _cells(line: TableLine, part: Part, with_next: bool) -> Iterator[str]:
    if line.is_heading:
        yield _cell(line.label, part, range(len(part.columns)), left=part.indent(line), bold=True)
        return
    for at, (cell, column) in enumerate(zip(line.cells, part.columns, strict=True)):
        tail, hang = digits_and_tail(cell)[1], column.hang if isinstance(cell, Shown) else 0
        yield _cell(
            display(cell),
            part,
            range(at, at + 1),
            side=_side(part, at),
            left=part.indent(line, at),
            right=hang - widest([tail], paper.font(part.size)) if tail else hang,
            rule="top" if line.is_ruled else "",
            with_next=with_next,
        )


def _row(cells: Iterable[str], repeats: bool = False) -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if repeats else ''}</w:trPr>{''.join(cells)}</w:tr>"


def _cell(
    text: str,
    part: Part,
    columns: range,
    *,
    side: str = "left",
    left: float = 0,
    right: float = 0,
    rule: str = "",
    is_underlined: bool = False,
    bold: bool = False,
    with_next: bool = True,
) -> str:
    """Word takes the properties only in this order."""
    cell = (
        f'<w:tcW w:type="dxa" w:w="{sum(_twips(part.widths[at]) for at in columns)}"/>',
        f'<w:gridSpan w:val="{len(columns)}"/>' if len(columns) > 1 else "",
        f'<w:tcBorders><w:{rule} w:val="single" w:sz="4"/></w:tcBorders>' if rule else "",
        '<w:vAlign w:val="bottom"/>' if bold else "",
    )
    paragraph = (
        f'<w:pStyle w:val="{"TableTextSmall" if part.is_small else "TableText"}"/>',
        "<w:keepNext/>" if with_next else "",
        # The paragraph's rule stops short of the cell's edges, which parts it from that of the next heading.
        '<w:pBdr><w:bottom w:val="single" w:sz="4" w:space="2"/></w:pBdr>' if is_underlined else "",
        f'<w:ind w:left="{_twips(left)}" w:right="{_twips(right)}"/>' if left or right else "",
        f'<w:jc w:val="{side}"/>',
    )
    weight = "<w:rPr><w:b/><w:bCs/></w:rPr>" if bold else ""
    run = f'<w:r>{weight}<w:t xml:space="preserve">{escape(legal(text))}</w:t></w:r>'
    return f"<w:tc><w:tcPr>{''.join(cell)}</w:tcPr><w:p><w:pPr>{''.join(paragraph)}</w:pPr>{run}</w:p></w:tc>"


def _side(part: Part, column: int) -> str:
    return "right" if part.columns[column].flush_right else "left"


def _twips(units: float) -> int:
    return int(units * _TWIPS_PER_UNIT)
