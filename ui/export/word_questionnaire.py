"""Sets a blank questionnaire as a Word document, in the styles of a report."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm
from PySide6.QtGui import QPageSize

from core.export.questionnaire import PrintedQuestion, PrintedRoster, Questionnaire
from ui.export.paper import MARGIN_MM
from ui.export.word import DocumentWriter
from ui.export.word_grid import cell, paragraph, row, run, table
from ui.export.word_xml import block

_NUMBER_MM, _ANSWER_MM, _LINE_NUMBER_MM = 22, 72, 11
_BOX_MM, _GAP_MM, _LINE_MM = 7, 3, 8
_LETTER_MM = 1.65  # the width of a bold letter in a roster's header, or a little more
_NARROWEST_MM, _WRITING_MM, _WIDEST_MM = 17, 38, 60
_MOST_LISTED = 16  # codes, one under another. More run on, across the page
_LONGEST_HEADING = 48
_FEW_CODES, _SHORT_CODE = 3, 16  # so many, of so many characters, stand in a roster's header
_LONGEST_UNBROKEN = 1500  # characters. A row with more may not fit on one page
_TICK = "□"


def word_questionnaire(questionnaire: Questionnaire, paper: QPageSize) -> bytes:
    writer = DocumentWriter(questionnaire.title, "", paper)
    writer.paragraph(questionnaire.title, "Title")
    writer.paragraph("Write one digit or letter in each box. Leave a question blank if it is not asked.", "Subtitle")
    if questionnaire.has_id:  # printed pages come apart
        header = writer.document.sections[0].header.paragraphs[0]
        header.text, header.alignment, header._p.style = "ID: " + "_" * 24, WD_ALIGN_PARAGRAPH.RIGHT, "Instruction"
        writer.document.sections[0].header_distance = Mm(MARGIN_MM / 2)
    for _, group in groupby(questionnaire.items, type):
        items = list(group)
        if questions := [item for item in items if isinstance(item, PrintedQuestion)]:
            writer.turn(landscape=False)
            _add_table(writer, _questions(questions, writer.width_mm))
        for roster in (item for item in items if isinstance(item, PrintedRoster)):
            _add_roster(writer, roster)
    return writer.content()


def _add_table(writer: DocumentWriter, xml: str) -> None:
    """Word joins two tables that have nothing between them."""
    writer.document.element.body._insert_tbl(block(xml))
    writer.paragraph("", "TableText")


def _questions(questions: Sequence[PrintedQuestion], width_mm: float) -> str:
    widths = _NUMBER_MM, width_mm - _NUMBER_MM - _ANSWER_MM, _ANSWER_MM
    rows = []
    for question in questions:
        is_long = len(question.codes) > _MOST_LISTED
        contents = _number(question, with_next=is_long), _wording(question), _answer(question, lists_codes=not is_long)
        rows.append(row(map(cell, contents, widths), may_break=len(question.wording) > _LONGEST_UNBROKEN))
        if is_long:
            codes = cell(paragraph(_running(question), "TableText"), sum(widths[1:]), span=2)
            rows.append(row([cell(paragraph("", "TableText"), widths[0]), codes], may_break=True))
    return table(widths, rows)


def _number(question: PrintedQuestion, *, with_next: bool) -> str:
    """The typist sees the name."""
    name = paragraph(run(question.name), "TableNote") if question.name != question.wording else ""
    return paragraph(run(question.number, bold=True), "Question", with_next=with_next) + name


def _wording(question: PrintedQuestion) -> str:
    skip = paragraph(run(question.skip), "Skip") if question.skip else ""
    said = f"{question.instruction} {question.allowed}".strip()
    instruction = paragraph(run(said), "Instruction") if said else ""
    return skip + paragraph(run(question.wording), "Question") + instruction


def _answer(question: PrintedQuestion, *, lists_codes: bool) -> str:
    codes = question.codes if lists_codes else ()
    is_ticked = question.answer == "several" and bool(codes)
    starts = [f"{_TICK} {code}" if is_ticked else code for code, _ in codes]
    hang_mm = min(3 + 2 * max(map(len, starts), default=0), _ANSWER_MM / 3)
    listing = "".join(
        paragraph(run(start, bold=True) + "<w:r><w:tab/></w:r>" + run(label), "Code", hang_mm=hang_mm)
        for start, (_, label) in zip(starts, codes, strict=True)
    )
    if is_ticked:
        return listing + paragraph("", "Gap")
    place = _boxes(question.boxes) if question.boxes else paragraph("", "AnswerLine")
    parts = (
        (listing, paragraph("", "Gap"), place) if question.answer == "one" else (paragraph("", "Gap"), place, listing)
    )
    return "".join(parts) + paragraph(run("\xa0"), "Gap")  # an empty paragraph after the boxes would be hidden


def _boxes(groups: Sequence[tuple[str, int]]) -> str:
    widths: list[float] = []
    boxes, captions, nothing = [], [], paragraph("", "Gap")
    box_mm = min(_BOX_MM, (_ANSWER_MM - 6 - _GAP_MM * len(groups)) / sum(size for _, size in groups))
    for caption, size in groups:
        widths += [*[box_mm] * size, _GAP_MM]
        boxes += [*[cell(nothing, box_mm, is_box=True)] * size, cell(nothing, _GAP_MM)]
        captions += [cell(paragraph(run(caption), "TableNote"), box_mm * size, span=size), cell(nothing, _GAP_MM)]
    rows = [row(boxes, height_mm=_BOX_MM + 0.5), *([row(captions)] if groups[0][0] else [])]
    return table(widths, rows, is_ruled=False)


def _running(question: PrintedQuestion) -> str:
    return run(";   ").join(run(f"{code}\xa0", bold=True) + run(label) for code, label in question.codes)


def _add_roster(writer: DocumentWriter, roster: PrintedRoster) -> None:
    """Across the page if it needs that, and then in parts that each repeat the numbers of the lines."""
    writer.turn(landscape=_LINE_NUMBER_MM + sum(map(_width_mm, roster.columns)) > writer.upright_width_mm)
    for at, columns in enumerate(_parts(roster.columns, writer.width_mm - _LINE_NUMBER_MM)):
        writer.paragraph(f"{roster.number}. {roster.title}{', continued' if at else ''}", "Heading2")
        said = [(roster.skip, "Skip"), (roster.instruction, "Instruction")]
        for text, style in [("Use the same line for each as before.", "Instruction")] if at else said:
            if text:
                writer.paragraph(text, style).paragraph_format.keep_with_next = True
        for key in filter(None, map(_key, columns)):
            writer.document.element.body._insert_p(block(key))
        writer.paragraph("", "Gap").paragraph_format.keep_with_next = True
        _add_table(writer, _lines(columns, roster.lines, writer.width_mm))


def _parts(columns: Sequence[PrintedQuestion], room_mm: float) -> list[list[PrintedQuestion]]:
    """As few as will fit, and about equally wide."""

    def split(most_mm: float) -> Iterator[list[PrintedQuestion]]:
        part: list[PrintedQuestion] = []
        for column in columns:
            if part and sum(map(_width_mm, [*part, column])) > most_mm:
                yield part
                part = []
            part.append(column)
        yield part

    fewest = list(split(room_mm))
    narrower = (list(split(most_mm)) for most_mm in range(_WIDEST_MM, int(room_mm), 5))
    return next((parts for parts in narrower if len(parts) == len(fewest)), fewest)


def _heading(column: PrintedQuestion) -> str:
    """A long question stands above the table."""
    return column.wording if len(column.wording) <= _LONGEST_HEADING else column.name[:_LONGEST_HEADING]


def _header_codes(column: PrintedQuestion) -> list[str]:
    codes = [f"{code} = {label}" for code, label in column.codes]
    fit = len(codes) <= _FEW_CODES and all(len(each) <= _SHORT_CODE for each in codes)
    return codes if fit and not _date_order(column) else []


def _date_order(column: PrintedQuestion) -> str:
    return "/".join(caption.lower() for caption, _ in column.boxes if caption)


def _width_mm(column: PrintedQuestion) -> float:
    boxes = sum(size for _, size in column.boxes)
    heading = _heading(column)
    letters = max(*map(len, [*heading.split(), *_header_codes(column)]), len(heading) / 3.5, 1)
    return min(max(4 * boxes + 2 if boxes else _WRITING_MM, _LETTER_MM * letters + 3, _NARROWEST_MM), _WIDEST_MM)


def _key(column: PrintedQuestion) -> str:
    """What the header has no room for."""
    instruction = "" if _date_order(column) else column.instruction
    codes = "" if _header_codes(column) else _running(column)
    details = run(column.skip, italic=True), run(instruction), run(column.allowed), codes
    if not any(details) and _heading(column) == column.wording:
        return ""
    wording = column.wording + ("" if column.wording.endswith((".", "?", ":", "।")) else ".")
    parts = run(wording, bold=True), *details
    start = run(column.number, bold=True) + "<w:r><w:tab/></w:r>"
    return paragraph(start + run("  ").join(filter(None, parts)), "RosterKey")


def _lines(columns: Sequence[PrintedQuestion], lines: int, width_mm: float) -> str:
    needed = list(map(_width_mm, columns))
    stretch = min((width_mm - _LINE_NUMBER_MM) / sum(needed), 2) if needed else 1
    widths = [_LINE_NUMBER_MM, *(each * stretch for each in needed)]
    titles = [paragraph(run("Line", bold=True), "TableText", with_next=True), *map(_title, columns)]
    rows = [row((cell(x, width, is_shaded=True) for x, width in zip(titles, widths, strict=True)), repeats=True)]
    for line in range(1, lines + 1):
        numbered = (run(str(line), bold=True), *[""] * len(columns))
        texts = (paragraph(text, "Question", with_next=line < lines) for text in numbered)
        rows.append(row(map(cell, texts, widths), height_mm=_LINE_MM))
    return table(widths, rows)


def _title(column: PrintedQuestion) -> str:
    order = _date_order(column)
    texts = (
        run(column.number, bold=True),
        run(_heading(column), bold=True),
        run(order or "\n".join(_header_codes(column))),
    )
    return "".join(paragraph(text, "TableText", with_next=True) for text in texts if text)
