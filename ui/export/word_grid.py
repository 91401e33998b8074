"""Ruled tables to write in, as Word's XML. Word takes each element's properties only in the order given here."""

from collections.abc import Iterable, Sequence
from html import escape

from ui.export.word_xml import legal

_TWIPS_PER_MM = 1440 / 25.4
_SIDES = ("top", "left", "bottom", "right")


def run(text: str, *, bold: bool = False, italic: bool = False) -> str:
    """Blank for no text. This is the only way for a user's text to enter."""
    look = ("<w:b/><w:bCs/>" if bold else "") + ("<w:i/><w:iCs/>" if italic else "")
    lines = (f'<w:t xml:space="preserve">{escape(legal(line))}</w:t>' for line in text.splitlines())
    return f"<w:r><w:rPr>{look}</w:rPr>{'<w:br/>'.join(lines)}</w:r>" if text else ""


def paragraph(runs: str, style: str, *, with_next: bool = False, hang_mm: float = 0) -> str:
    kept = "<w:keepNext/>" if with_next else ""
    indent = f'<w:ind w:left="{_twips(hang_mm)}" w:hanging="{_twips(hang_mm)}"/>' if hang_mm else ""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{kept}{indent}</w:pPr>{runs}</w:p>'


def cell(content: str, width_mm: float, *, span: int = 1, is_box: bool = False, is_shaded: bool = False) -> str:
    """`content` must end in a paragraph."""
    look = (
        f'<w:tcW w:type="dxa" w:w="{_twips(width_mm)}"/>',
        f'<w:gridSpan w:val="{span}"/>' if span > 1 else "",
        f"<w:tcBorders>{_rules(_SIDES, '000000')}</w:tcBorders>" if is_box else "",
        '<w:shd w:val="clear" w:color="auto" w:fill="F0F0F0"/>' if is_shaded else "",
    )
    return f"<w:tc><w:tcPr>{''.join(look)}</w:tcPr>{content}</w:tc>"


def row(cells: Iterable[str], *, height_mm: float = 0, repeats: bool = False, may_break: bool = False) -> str:
    look = (
        "" if may_break else "<w:cantSplit/>",
        f'<w:trHeight w:val="{_twips(height_mm)}"/>' if height_mm else "",
        "<w:tblHeader/>" if repeats else "",
    )
    return f"<w:tr><w:trPr>{''.join(look)}</w:trPr>{''.join(cells)}</w:tr>"


def table(widths_mm: Sequence[float], rows: Iterable[str], *, is_ruled: bool = True) -> str:
    look = (
        '<w:tblStyle w:val="ReportTable"/>' if is_ruled else "",
        f'<w:tblW w:type="dxa" w:w="{sum(map(_twips, widths_mm))}"/>',
        f"<w:tblBorders>{_rules((*_SIDES, 'insideH', 'insideV'), '707070')}</w:tblBorders>" if is_ruled else "",
        '<w:tblLayout w:type="fixed"/>',
        ""
        if is_ruled
        else '<w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar>',
    )
    grid = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in widths_mm)
    return f"<w:tbl><w:tblPr>{''.join(look)}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"


def _rules(sides: Iterable[str], colour: str) -> str:
    return "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{colour}"/>' for side in sides)


def _twips(millimetres: float) -> int:
    return round(millimetres * _TWIPS_PER_MM)
