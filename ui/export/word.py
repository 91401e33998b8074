"""Sets an outline as a Word document, in styles that its reader can change."""

import datetime
import io

import docx
from docx.enum.section import WD_ORIENTATION
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm
from docx.text.paragraph import Paragraph as WordParagraph
from PySide6.QtGui import QPageSize

import resources
from core.export.outline import NumberedFigure, NumberedTable, Outline, Paragraph
from ui.export.figures import BESIDE_FIGURE_MM, figure_png, natural_size
from ui.export.paper import MARGIN_MM, UNITS_PER_MM
from ui.export.table_fit import fitted
from ui.export.word_table import table_element
from ui.export.word_xml import element, legal

_STYLES = {
    "title": "Title",
    "subtitle": "Subtitle",
    "chapter": "Heading1",
    "finding": "Finding",
    "warning": "Warning",
    "info": "Note",
    "body": "BodyText",
}
_LONGEST_PROPERTY = 255  # characters
_LONGEST_FOOTER = 90


def word_document(outline: Outline, paper: QPageSize) -> bytes:
    writer = DocumentWriter(outline.title, outline.author, paper)
    for block in outline.blocks:
        match block:
            case NumberedTable():
                writer.add_table(block)
            case NumberedFigure():
                writer.add_figure(block)
            case Paragraph():
                writer.add_paragraph(block)
    return writer.content()


class DocumentWriter:
    def __init__(self, title: str, author: str, paper: QPageSize) -> None:
        self.document = docx.Document()
        self._section_style = "Heading1"
        sheet = paper.size(QPageSize.Unit.Millimeter)
        self.width_mm, self._height_mm = sheet.width() - 2 * MARGIN_MM, sheet.height() - 2 * MARGIN_MM
        self.document.styles.element[:] = parse_xml(resources.text("word", "styles.xml").encode())
        self.document.settings.element[:] = parse_xml(resources.text("word", "settings.xml").encode())
        page = self.document.sections[0]
        page.page_width, page.page_height = Mm(sheet.width()), Mm(sheet.height())
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(MARGIN_MM)
        page.footer_distance = Mm(MARGIN_MM / 2)
        self.upright_width_mm, self._title = self.width_mm, title
        self._fill_footer(page.footer.paragraphs[0], title)
        self._describe(title, author)

    def content(self) -> bytes:
        content = io.BytesIO()
        self.document.save(content)
        return content.getvalue()

    def turn(self, *, landscape: bool) -> None:
        """Start a new page that lies this way, unless the present one does."""
        if landscape == (self.width_mm != self.upright_width_mm):
            return
        page = self.document.add_section()
        page.orientation = WD_ORIENTATION.LANDSCAPE if landscape else WD_ORIENTATION.PORTRAIT
        page.page_width, page.page_height = page.page_height, page.page_width
        self.width_mm, self._height_mm = self._height_mm, self.width_mm
        page.footer.is_linked_to_previous = False
        self._fill_footer(page.footer.paragraphs[0], self._title)

    def add_paragraph(self, block: Paragraph) -> None:
        paragraph = self.paragraph(block.text, _STYLES.get(block.role, self._section_style))
        if block.role == "chapter":
            paragraph.paragraph_format.page_break_before = True
            self._section_style = "Heading2"

    def add_figure(self, block: NumberedFigure) -> None:
        size_mm = self.width_mm, natural_size(block.figure, self._height_mm - BESIDE_FIGURE_MM)[1]
        image = io.BytesIO(figure_png(block.figure, size_mm=size_mm))
        picture = self.paragraph("", "Figure").add_run().add_picture(image, width=Mm(self.width_mm))
        picture._inline.docPr.set("descr", legal(block.figure.caption))  # what a screen reader says
        self._caption(block.label, block.figure.caption, "Caption")

    def add_table(self, block: NumberedTable) -> None:
        table = block.table
        parts = fitted(table, self.width_mm * UNITS_PER_MM)
        self._caption(block.label, table.caption, "TableCaption")
        for number, part in enumerate(parts):
            if number:
                self.paragraph(f"{block.label}, continued.", "TableContinued")
            held = bool(table.footnotes) and part is parts[-1]
            self.document.element.body._insert_tbl(table_element(part, held))
        for footnote in table.footnotes:
            self.paragraph(footnote, "TableNote")

    def paragraph(self, text: str, style: str) -> WordParagraph:
        paragraph = self.document.add_paragraph(legal(text))
        paragraph._p.style = style
        return paragraph

    def _caption(self, label: str, text: str, style: str) -> None:
        """Its number is Word's own, so that it follows when the reader adds or removes one."""
        kind, number = label.split()
        caption = self.paragraph(f"{kind} ", style)
        _add_field(caption, f"SEQ {kind} \\* ARABIC", number)
        caption.add_run(".")
        for run in caption.runs:
            run.bold = True
        caption.add_run(f" {legal(text)}")

    def _fill_footer(self, footer: WordParagraph, title: str) -> None:
        footer.paragraph_format.tab_stops.add_tab_stop(Mm(self.width_mm), WD_TAB_ALIGNMENT.RIGHT)
        short = title if len(title) <= _LONGEST_FOOTER else f"{title[:_LONGEST_FOOTER]}…"
        footer.add_run(f"{legal(short)}\tPage ")
        _add_field(footer, "PAGE", "1")
        footer.add_run(" of ")
        _add_field(footer, "NUMPAGES", "1")

    def _describe(self, title: str, author: str) -> None:
        """In place of what python-docx's template says of itself."""
        properties = self.document.core_properties
        properties.title = legal(title)[:_LONGEST_PROPERTY]
        properties.author = properties.last_modified_by = legal(author)[:_LONGEST_PROPERTY]
        properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
        properties.comments = ""
        for links in (self.document.part.package.rels, self.document.part.rels):
            for key in [key for key, link in links.items() if link.reltype.endswith(("thumbnail", "WithEffects"))]:
                del links[key]


def _add_field(paragraph: WordParagraph, instruction: str, shown: str) -> None:
    def add(child: BaseOxmlElement) -> None:
        paragraph.add_run()._r.append(child)

    add(element('fldChar w:fldCharType="begin"'))
    add(element("instrText", instruction))
    add(element('fldChar w:fldCharType="separate"'))
    paragraph.add_run(shown)
    add(element('fldChar w:fldCharType="end"'))
