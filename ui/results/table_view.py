"""A ResultTable on screen, fitted to the width that it is given."""

from collections.abc import Iterator
from itertools import accumulate

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from core.export.layout import TableLine, bracketed_columns, digits_and_tail, lines, spans
from core.result import Cell, ResultTable, display
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import LEFT, RIGHT, styled
from ui.results.first_column import FirstColumn
from ui.results.table_header import SpanningHeader
from ui.results.table_widths import PADDING, labels_and_widths

_CELL = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_ACTIVATING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
_AS_NOUGHTS = str.maketrans("123456789", "0" * 9)
_TICK_WIDTH = 24
_INDENT = 14
_ICON_MARGINS = 6  # Qt's own
_BRACKET_ROOM = "\u2008\u2060"  # a space about as wide as a bracket, and a character that keeps Qt from dropping it


class TableView(QTableWidget):
    """Items rather than a model, so that painting never waits for Python while a worker is computing."""

    ticked = Signal(str, str)  # an option's name and its new text
    followed = Signal(object)  # the rows of the survey that an activated row leads to, as a tuple

    _table: ResultTable | None = None  # Qt sends events before __init__ has finished

    def __init__(self) -> None:
        super().__init__()
        styled(self, "bare")
        self._lines: list[TableLine] = []
        self._texts: list[list[str]] = []
        self._fitted = ""
        self.header = SpanningHeader(self)
        self.setHorizontalHeader(self.header)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.first_column = FirstColumn(self)
        self.itemChanged.connect(self._note_tick)
        self.setMouseTracking(True)
        self.cellClicked.connect(self._follow)

    def show_table(self, table: ResultTable) -> None:
        if self._table is None or self._table.name != table.name:
            self.clearSelection()
            self.scrollToTop()
            self.horizontalScrollBar().setValue(0)
        self.blockSignals(True)
        old, self._table, self._lines = self._table, table, lines(table)
        if old is None or _frame(old) != _frame(table):
            self._make_items(table)
            self._fitted = ""
        self._write(table)
        self.blockSignals(False)
        # Digits are all as wide as one another, so new numbers of the same length need no new measuring.
        texts = "\n".join([*map("\t".join, self._texts), table.caption, *table.footnotes]).translate(_AS_NOUGHTS)
        if texts != self._fitted:
            self._fitted = texts
            self._fit(table)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._table and event.size().width() != event.oldSize().width():
            self._fit(self._table)
        elif self._table:
            self.first_column.fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._table and event.type() == QEvent.Type.PaletteChange:
            table, self._table = self._table, None  # so that its items are made again, in the new colours
            self.show_table(table)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ACTIVATING and self._leads_to(self.currentRow()):
            self._follow(self.currentRow())
            return
        if event.key() == Qt.Key.Key_Space:
            self.setCurrentCell(self.currentRow(), 0)  # where the row's tick is
        super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        on_link = self._leads_to(self.rowAt(int(event.position().y())))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if on_link else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def _leads_to(self, number: int) -> tuple[int, ...]:
        links = self._table.survey_rows if self._table else ()
        row = self._lines[number].row if 0 <= number < len(self._lines) else None
        return links[row] if row is not None and row < len(links) else ()

    def _follow(self, number: int) -> None:
        if rows := self._leads_to(number):
            self.followed.emit(rows)

    def _show_as_link(self, item: QTableWidgetItem, rows: int) -> None:
        font = self.font()
        font.setUnderline(True)
        item.setFont(font)
        item.setForeground(QColor(colours().accent))
        which = "this row" if rows == 1 else f"these {rows:,} rows"
        item.setToolTip(tooltip(f"Click, or press Enter, to see {which} in the Data tab."))

    def _make_items(self, table: ResultTable) -> None:
        """Blank ones. Most keys change only some numbers, so the items are kept from one result to the next."""
        self.setAccessibleName(f"Table: {table.title}")
        self.clearSpans()
        self.setColumnCount(len(table.shown_headings) + 1)  # the last takes up the width that is left
        self.setRowCount(len(self._lines) + 1)
        self._texts = [[""] * len(line.cells) for line in self._lines]
        aligned = [*(RIGHT if heading.format else LEFT for heading in table.shown_headings), LEFT]
        for at, alignment in enumerate(aligned):
            header = QTableWidgetItem("")
            header.setTextAlignment(alignment & ~Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignBottom)
            self.setHorizontalHeaderItem(at, header)
        stripe, summary = QColor(colours().stripe), QColor(colours().window)
        place = 0  # counted from the last heading, so that every block is striped alike
        for number, line in enumerate(self._lines):
            place = 0 if line.is_heading else place
            for at, alignment in enumerate(aligned):
                item = QTableWidgetItem()
                item.setFlags(_CELL)
                item.setTextAlignment(alignment)
                if line.is_summary:
                    item.setBackground(summary)
                elif place % 2:
                    item.setBackground(stripe)
                if at == 0:
                    self._show_as_first(item, number, table)
                self.setItem(number, at, item)
            place += 1
        # The caption and footnotes scroll with the rows, since a small screen has no room to keep them in view.
        footer = QTableWidgetItem()
        footer.setFlags(Qt.ItemFlag.ItemIsEnabled)
        footer.setForeground(QColor(colours().muted))
        self.setItem(len(self._lines), 0, footer)

    def _show_as_first(self, item: QTableWidgetItem, number: int, table: ResultTable) -> None:
        line = self._lines[number]
        if line.indent:  # a blank picture, since spaces would not indent the later lines of a wrapped label
            blank = QPixmap(_INDENT * line.indent - _ICON_MARGINS, 1)
            blank.fill(Qt.GlobalColor.transparent)
            item.setData(Qt.ItemDataRole.DecorationRole, blank)
        if line.is_heading:
            item.setFont(self._bold())
        elif table.ticks:
            item.setFlags(_CELL | Qt.ItemFlag.ItemIsUserCheckable)
        if rows := self._leads_to(number):
            self._show_as_link(item, len(rows))

    def _bold(self) -> QFont:
        font = self.font()
        font.setBold(True)
        return font

    def _write(self, table: ResultTable) -> None:
        written, self._texts = self._texts, _texts(self._lines)
        for number, (olds, news) in enumerate(zip(written, self._texts, strict=True)):
            for at, (old, new) in enumerate(zip(olds, news, strict=True)):
                if old != new and (item := self.item(number, at)):
                    item.setText(new)
        if footer := self.item(len(self._lines), 0):
            footer.setText("\u2028".join([table.caption, *table.footnotes]))
        if ticks := table.ticks:
            for key, item in self._tick_boxes(table.column(ticks.key)):
                item.setCheckState(Qt.CheckState.Checked if key in ticks.ticked else Qt.CheckState.Unchecked)

    def _tick_boxes(self, keys: list[Cell]) -> Iterator[tuple[Cell, QTableWidgetItem]]:
        for number, line in enumerate(self._lines):
            if line.row is not None and (item := self.item(number, 0)):
                yield keys[line.row], item

    def _fit(self, table: ResultTable) -> None:
        metrics, room, headings = self.fontMetrics(), self.viewport().width(), table.shown_headings
        firsts = self._first_cells(table)
        columns = list(zip(*self._texts, strict=True)) or [("",)] * len(headings)
        needs = [
            max(map(metrics.horizontalAdvance, {text.translate(_AS_NOUGHTS) for text in texts})) + PADDING
            for texts in columns
        ]
        for (own, before), text in zip(firsts, columns[0], strict=False):
            needs[0] = max(needs[0], before + own.horizontalAdvance(text) + PADDING)
        labels, widths = labels_and_widths(headings, needs, metrics, room)
        for at, (heading, text, width) in enumerate(zip(headings, labels, widths, strict=True)):
            if header := self.horizontalHeaderItem(at):
                header.setText(text)
                header.setToolTip(tooltip(heading.help))
            self.setColumnWidth(at, width)
        self.setColumnWidth(len(widths), max(room - sum(widths), 0))
        wrapped = [at for at, width in enumerate(widths) if width < needs[at]]
        for number, (texts, (own, before)) in enumerate(zip(self._texts, firsts, strict=True)):
            heights = (_height(own, texts[at], widths[at] - (0 if at else before)) for at in wrapped)
            self.setRowHeight(number, max(heights, default=metrics.height()) + 4)
        self._fit_footer(table, room)
        self.header.show_spans(spans(headings))
        self.first_column.fit()

    def _first_cells(self, table: ResultTable) -> list[tuple[QFontMetrics, int]]:
        """For each line, its type, and the width of the tick box and the indent before its text."""
        plain, bold, tick = self.fontMetrics(), QFontMetrics(self._bold()), _TICK_WIDTH if table.ticks else 0
        return [
            (bold, _INDENT * line.indent) if line.is_heading else (plain, _INDENT * line.indent + tick)
            for line in self._lines
        ]

    def _fit_footer(self, table: ResultTable, room: int) -> None:
        """It spans only the columns in view, so that it can be read without scrolling sideways."""
        edges = list(accumulate(map(self.columnWidth, range(self.columnCount()))))
        spanned = max(sum(edge <= room for edge in edges), 2)
        self.setSpan(len(self._lines), 0, 1, spanned)
        text = "\n".join([table.caption, *table.footnotes])
        self.setRowHeight(len(self._lines), _height(self.fontMetrics(), text, edges[spanned - 1]) + 12)

    def _note_tick(self, item: QTableWidgetItem) -> None:
        table = self._table
        if table and table.ticks and item.column() == 0:
            self.setCurrentItem(item)
            boxes = self._tick_boxes(table.column(table.ticks.key))
            keys = [str(key) for key, box in boxes if box.checkState() == Qt.CheckState.Checked]
            self.ticked.emit(table.ticks.option, table.ticks.text(keys))


def _frame(table: ResultTable) -> object:
    """All that decides how its items look, whatever they say."""
    rows = len(table.rows), table.summary_rows, table.row_headings, table.survey_rows
    return table.title, table.headings, rows, bool(table.ticks)


def _texts(body: list[TableLine]) -> list[list[str]]:
    texts = [[display(cell) for cell in line.cells] for line in body]
    for at in bracketed_columns(body):
        for line, own in zip(body, texts, strict=True):
            if own[at] and not digits_and_tail(line.cells[at])[1]:
                own[at] += _BRACKET_ROOM
    return texts


def _height(metrics: QFontMetrics, text: str, width: int) -> int:
    return metrics.boundingRect(0, 0, width - PADDING, 0, Qt.TextFlag.TextWordWrap, text or " ").height()
