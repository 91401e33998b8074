"""A ResultTable on screen, fitted to the width that it is given."""

from itertools import accumulate

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from core.result import ResultTable, display
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import LEFT, RIGHT, styled

_CELL = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_ACTIVATING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
_AS_NOUGHTS = str.maketrans("123456789", "0" * 9)
_PADDING = 18  # as in the style sheet, with Qt's own margins
_TICK_WIDTH = 24
_MOST_SPARE = 36  # columns further apart than this are hard to read across
_LEAST_TEXT_WIDTH = 130


class TableView(QTableWidget):
    """Items rather than a model, so that painting never waits for Python while a worker is computing."""

    ticked = Signal(str, str)  # an option's name and its new text
    followed = Signal(object)  # the rows of the survey that an activated row leads to, as a tuple

    _table: ResultTable | None = None  # Qt sends events before __init__ has finished

    def __init__(self) -> None:
        super().__init__()
        styled(self, "bare")
        self._texts: list[list[str]] = []
        self._fitted = ""
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setMinimumSectionSize(0)
        self.horizontalHeader().setStretchLastSection(True)
        self.itemChanged.connect(self._note_tick)
        self.setMouseTracking(True)
        self.cellClicked.connect(self._follow)

    def show_table(self, table: ResultTable) -> None:
        if self._table is None or self._table.name != table.name:
            self.clearSelection()
            self.scrollToTop()
        self.blockSignals(True)
        old, self._table = self._table, table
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

    def _leads_to(self, row: int) -> tuple[int, ...]:
        links = self._table.survey_rows if self._table else ()
        return links[row] if 0 <= row < len(links) else ()

    def _follow(self, row: int) -> None:
        if rows := self._leads_to(row):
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
        self.setRowCount(len(table.rows) + 1)
        self._texts = [[""] * len(table.shown_headings) for _ in table.rows]
        aligned = [*(RIGHT if heading.format else LEFT for heading in table.shown_headings), LEFT]
        for at, alignment in enumerate(aligned):
            header = QTableWidgetItem("")
            header.setTextAlignment(alignment)
            self.setHorizontalHeaderItem(at, header)
        stripe, summary = QColor(colours().stripe), QColor(colours().window)
        for number in range(len(table.rows)):
            for at, alignment in enumerate(aligned):
                item = QTableWidgetItem()
                item.setFlags(_CELL)
                item.setTextAlignment(alignment)
                if number >= len(table.rows) - table.summary_rows:
                    item.setBackground(summary)
                elif number % 2:
                    item.setBackground(stripe)
                if table.ticks and at == 0:
                    item.setFlags(_CELL | Qt.ItemFlag.ItemIsUserCheckable)
                if at == 0 and (rows := self._leads_to(number)):
                    self._show_as_link(item, len(rows))
                self.setItem(number, at, item)
        # The caption and footnotes scroll with the rows, since a small screen has no room to keep them in view.
        footer = QTableWidgetItem()
        footer.setFlags(Qt.ItemFlag.ItemIsEnabled)
        footer.setForeground(QColor(colours().muted))
        self.setItem(len(table.rows), 0, footer)

    def _write(self, table: ResultTable) -> None:
        written, self._texts = self._texts, [[display(cell) for cell in cells] for cells in table.shown_rows()]
        for number, (olds, news) in enumerate(zip(written, self._texts, strict=True)):
            for at, (old, new) in enumerate(zip(olds, news, strict=True)):
                if old != new and (item := self.item(number, at)):
                    item.setText(new)
        if footer := self.item(len(table.rows), 0):
            footer.setText("\u2028".join([table.caption, *table.footnotes]))
        if table.ticks:
            for number, key in enumerate(table.column(table.ticks.key)):
                if item := self.item(number, 0):
                    item.setCheckState(Qt.CheckState.Checked if key in table.ticks.ticked else Qt.CheckState.Unchecked)

    def _fit(self, table: ResultTable) -> None:
        metrics, room, headings = self.fontMetrics(), self.viewport().width(), table.shown_headings
        columns = list(zip(*self._texts, strict=True)) or [("",)] * len(headings)
        needs = [
            max(map(metrics.horizontalAdvance, {text.translate(_AS_NOUGHTS) for text in texts})) + _PADDING
            for texts in columns
        ]
        if table.ticks is not None:
            needs[0] += _TICK_WIDTH
        for labels in ([each.label for each in headings], [_in_two_lines(each.label) for each in headings]):
            least = [metrics.size(0, text).width() + _PADDING for text in labels]
            widths = list(map(max, needs, least))
            if sum(widths) <= room:
                break
        floors = [
            width if heading.format else max(min(width, _LEAST_TEXT_WIDTH), floor)
            for width, floor, heading in zip(widths, least, headings, strict=True)
        ]
        widths = _shared_out(widths, floors, room)
        self.horizontalHeader().setStretchLastSection(False)
        for at, (heading, text, width) in enumerate(zip(headings, labels, widths, strict=True)):
            if header := self.horizontalHeaderItem(at):
                header.setText(text)
                header.setToolTip(tooltip(heading.help))
            self.setColumnWidth(at, width)
        self.setColumnWidth(len(widths), max(room - sum(widths), 0))
        self._fit_rows(table, {at: width for at, width in enumerate(widths) if width < needs[at]})
        self._fit_footer(table, room)

    def _fit_rows(self, table: ResultTable, wrapped: dict[int, int]) -> None:
        metrics, widths = self.fontMetrics(), dict(wrapped)
        if table.ticks is not None and 0 in widths:
            widths[0] -= _TICK_WIDTH
        for number, texts in enumerate(self._texts):
            heights = (_height(metrics, texts[at], width) for at, width in widths.items())
            self.setRowHeight(number, max(heights, default=metrics.height()) + 4)

    def _fit_footer(self, table: ResultTable, room: int) -> None:
        """It spans only the columns in view, so that it can be read without scrolling sideways."""
        edges = list(accumulate(map(self.columnWidth, range(self.columnCount()))))
        spanned = max(sum(edge <= room for edge in edges), 2)
        self.setSpan(len(table.rows), 0, 1, spanned)
        text = "\n".join([table.caption, *table.footnotes])
        self.setRowHeight(len(table.rows), _height(self.fontMetrics(), text, edges[spanned - 1]) + 12)

    def _note_tick(self, item: QTableWidgetItem) -> None:
        table = self._table
        if table and table.ticks and item.column() == 0:
            self.setCurrentItem(item)
            keys = [
                str(key)
                for number, key in enumerate(table.column(table.ticks.key))
                if (first := self.item(number, 0)) and first.checkState() == Qt.CheckState.Checked
            ]
            self.ticked.emit(table.ticks.option, table.ticks.text(keys))


def _frame(table: ResultTable) -> object:
    """All that decides how its items look, whatever they say."""
    return table.title, table.headings, len(table.rows), table.summary_rows, bool(table.ticks), table.survey_rows


def _in_two_lines(text: str) -> str:
    spaces = [at for at, character in enumerate(text) if character == " "]
    middle = min(spaces, key=lambda at: abs(2 * at - len(text)), default=None)
    return text if middle is None else f"{text[:middle]}\n{text[middle + 1 :]}"


def _shared_out(widths: list[int], floors: list[int], room: int) -> list[int]:
    """Spread the columns a little if there is room. If not, narrow the widest ones, but none below its floor."""
    if sum(widths) <= room:
        spare = min((room - sum(widths)) // len(widths), _MOST_SPARE)
        return [width + spare for width in widths]
    for cap in range(min(max(widths), room), 0, -4):
        capped = [max(min(width, cap), floor) for width, floor in zip(widths, floors, strict=True)]
        if sum(capped) <= room:
            return capped
    return floors


def _height(metrics: QFontMetrics, text: str, width: int) -> int:
    return metrics.boundingRect(0, 0, width - _PADDING, 0, Qt.TextFlag.TextWordWrap, text or " ").height()
