"""Tables and whole reports as HTML."""

import base64
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import escape

from core.export.layout import TableLine, digits_and_tail, indented, lines, spans
from core.export.outline import Block, NumberedFigure, NumberedTable, Outline
from core.figure import Figure
from core.notation.formulas import bracketed_as_text, could_run
from core.notation.numbers import DecimalMark
from core.result import Heading, ResultTable, Shown, display, plain

_RULE = "1px solid #222"
_TAGS = {"title": "h1", "chapter": "h1", "section": "h2"}
_STYLE = """
:root { color-scheme: light; }
body { font: 15px/1.5 "Noto Sans", "Segoe UI", "Helvetica Neue", sans-serif; color: #1a1a1a; background: #fff;
       max-width: 54em; margin: 2.5em auto; padding: 0 1.5em; overflow-wrap: break-word; }
h1 { font-size: 1.7em; line-height: 1.25; margin: 0; }
* + h1 { margin-top: 2.5em; break-before: page; }
h2 { font-size: 1.2em; margin: 1.8em 0 .5em; break-after: avoid; }
.subtitle { color: #555; margin-top: .2em; }
.finding { font-size: 1.1em; background: #eef4f9; border-left: 3px solid #0067a8; padding: .7em 1em; }
.warning, .info { font-size: .93em; border-left: 3px solid #bbb; padding-left: 1em; }
.warning { border-color: #d55e00; }
figure { margin: 1.6em 0; overflow-x: auto; }
figure:has(img), tr { break-inside: avoid; }
figcaption { font-size: .93em; margin: .4em 0; break-after: avoid; }
figure p { margin: 0; }
img { width: 100%; height: auto; }
table { font-size: .9em; font-variant-numeric: tabular-nums; }
table.wide { font-size: .72em; }
table.wide tr > :first-child:not([colspan]) { position: sticky; left: 0; background: #fff; min-width: 11em; }
tr.heading { break-after: avoid; }
p.footnote { font-size: .83em; color: #444; margin: .3em 0 0; }
@media print { body { font-size: 10pt; margin: 0; padding: 0; } table.wide { font-size: .6em; } }
@page { margin: 18mm; @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif; } }
"""


@dataclass(frozen=True)
class Drawing:
    svg: bytes
    width: int  # in 96ths of an inch
    height: int


def web_page(outline: Outline, draw: Callable[[Figure], Drawing]) -> str:
    """One file that needs no other."""
    body = "\n".join(_block(block, draw) for block in outline.blocks)
    head = f'<meta name="viewport" content="width=device-width"><title>{escape(outline.title)}</title>'
    author = f'<meta name="author" content="{escape(outline.author)}">' if outline.author else ""
    return _document(f"{head}{author}<style>{_STYLE}</style>", body)


def clipboard_html(table: ResultTable, decimal: DecimalMark = ".") -> str:
    """The table for a word processor or a spreadsheet, which read only styles that are set on each cell."""
    return _document("", _table(table, _PastedCells(decimal)) + _footnotes(map(_guarded, table.footnotes)))


def _document(head: str, body: str) -> str:
    charset = '<meta http-equiv="Content-Type" content="text/html; charset=utf-8">'
    return f'<!DOCTYPE html>\n<html lang="en-GB">\n<head>{charset}{head}</head>\n<body>\n{body}\n</body>\n</html>\n'


def _block(block: Block, draw: Callable[[Figure], Drawing]) -> str:
    match block:
        case NumberedTable(label, table):
            footnotes = _footnotes(map(escape, table.footnotes))
            return f"<figure>{_caption(label, table.caption)}\n{_table(table, _PageCells())}{footnotes}</figure>"
        case NumberedFigure(label, figure):
            return f"<figure>{_image(draw(figure), figure.title)}{_caption(label, figure.caption)}</figure>"
        case _:
            tag = _TAGS.get(block.role, "p")
            return f'<{tag} class="{block.role}">{escape(block.text)}</{tag}>'


def _image(drawing: Drawing, title: str) -> str:
    """A word processor that opens the page knows no <figure>, and does not read a size from the SVG."""
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.svg).decode()
    return f'<p><img alt="{escape(title)}" width="{drawing.width}" height="{drawing.height}" src="{source}"></p>'


def _caption(label: str, text: str) -> str:
    return f"<figcaption><p><b>{label}.</b> {escape(text)}</p></figcaption>"


def _footnotes(escaped: Iterable[str]) -> str:
    return "".join(f'<p class="footnote">{text}</p>' for text in escaped)


class _PageCells:
    def text(self, tag: str, text: str, style: str, indent: int = 0, columns: int = 1) -> str:
        style += f";padding-left:{8 + 14 * indent}px" if indent else ""
        return f'<{tag}{_colspan(columns)} style="{style}">{escape(text)}</{tag}>'

    def number(self, cell: Shown, style: str) -> str:
        digits, tail = map(escape, digits_and_tail(cell))
        hanging = f'<span style="display:inline-block;width:0">{tail}</span>' if tail else ""
        return f'<td style="{style};white-space:nowrap">{digits}{hanging}</td>'


@dataclass(frozen=True)
class _PastedCells:
    decimal: DecimalMark

    def text(self, tag: str, text: str, style: str, indent: int = 0, columns: int = 1) -> str:
        # The text formats of Excel and LibreOffice, without which a name such as 1-2 becomes a date.
        formats = f'''style="{style};mso-number-format:'\\@'" sdnum="1033;0;@"'''
        return f"<{tag}{_colspan(columns)} {formats}>{indented(_guarded(text), indent)}</{tag}>"

    def number(self, cell: Shown, style: str) -> str:
        text = display(cell) if cell.mark else display(cell).replace("−", "-")  # a marked number can only be text
        text, value = _guarded(bracketed_as_text(text)), ""
        if self.decimal == ",":  # such a spreadsheet would read 2.771 as thousands, and 2,108 as a fraction
            text = text.replace(",", "").replace(".", ",")
        if cell.format.kind == "percent" and text and not (cell.mark or cell.format.caution):
            # LibreOffice would leave a percentage as text.
            value = f' sdval="{plain(cell)}" sdnum="1033;0;{0:.{cell.format.digits}f}%"'
        if cell.format.caution == "brackets":  # the bracket hangs in the padding
            style += ";padding-right:4px"
        return f'<td style="{style};white-space:nowrap"{value}>{text}</td>'


_Cells = _PageCells | _PastedCells


def _table(table: ResultTable, write: _Cells) -> str:
    headings, body = table.shown_headings, lines(table)
    head = "".join(f"<tr>{row}</tr>\n" for row in _header(headings, write))
    rows = "".join(_row(line, headings, write, is_last=line is body[-1]) for line in body)
    wide = ' class="wide"' if len(headings) > 10 else ""
    opening = f'<table{wide} cellspacing="0" cellpadding="4" style="border-collapse:collapse">'
    return f"{opening}\n<thead>{head}</thead>\n<tbody>{rows}</tbody>\n</table>"


def _header(headings: list[Heading], write: _Cells) -> Iterator[str]:
    if over := spans(headings):
        yield "".join(
            write.text("th", text, _style("center", "bottom", above=True, below=bool(text)), columns=len(columns))
            for text, columns in over
        )
    yield "".join(
        write.text("th", heading.label, _style(_side(heading), "bottom", above=not over, below=True))
        for heading in headings
    )


def _row(line: TableLine, headings: list[Heading], write: _Cells, is_last: bool) -> str:
    if line.is_heading:
        cell = write.text("th", line.label, _style("left", "top"), line.indent, len(headings))
        return f'<tr class="heading">{cell}</tr>\n'
    cells = []
    for at, (heading, content) in enumerate(zip(headings, line.cells, strict=True)):
        style = _style(_side(heading), "top", above=line.is_ruled, below=is_last)
        if isinstance(content, Shown):
            cells.append(write.number(content, style))
        else:
            cells.append(write.text("td", content, style, 0 if at else line.indent))
    return f"<tr>{''.join(cells)}</tr>\n"


def _side(heading: Heading) -> str:
    return "right" if heading.format else "left"


def _style(side: str, level: str, *, above: bool = False, below: bool = False) -> str:
    rules = (f";border-top:{_RULE}" if above else "") + (f";border-bottom:{_RULE}" if below else "")
    return f"text-align:{side};padding:2px 8px{rules};vertical-align:{level}"


def _colspan(columns: int) -> str:
    return f' colspan="{columns}"' if columns > 1 else ""


def _guarded(text: str) -> str:
    """An unseen character keeps a spreadsheet from running pasted text, where an apostrophe would show."""
    return f"&#8203;{escape(text)}" if could_run(text) else escape(text)
