"""A one-line box for a formula or a condition. It completes names, and marks an error where it stands."""

from PySide6.QtCore import QEvent, QModelIndex, QStringListModel, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView

from core.formulas.completing import Completion, completion
from core.formulas.conditions import FormulaInputError
from core.formulas.tree import Span
from core.problems import InputError
from core.survey.survey import Survey
from ui.kit.theme import colours
from ui.kit.widgets import label, restyle, say

_TAKING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
_LIST_WIDTH = 56  # characters


class FormulaBox(QLineEdit):
    """Its owner sets `survey`, puts the label `problem` beneath it, tries the text, and calls `show_error`."""

    def __init__(self, survey: Survey | None = None) -> None:
        super().__init__()
        self.survey = survey
        self.problem = label("", "error", wrap=True)
        self.problem.hide()
        self.underlined: Span | None = None
        self._completion = Completion(0, [])
        self._lines = QStringListModel(self)
        self.offers = QListView(uniformItemSizes=True)
        self._completer = QCompleter(self._lines, self)
        self._completer.setPopup(self.offers)
        self._completer.setWidget(self)  # setCompleter would replace the whole text, and not one word
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(10)
        self.offers.setAccessibleName("Names to choose from")
        self.offers.clicked.connect(self._take)
        self.textChanged.connect(self._forget_place)
        self.cursorPositionChanged.connect(self._follow_cursor)
        self.textEdited.connect(self._offer)

    def show_error(self, error: InputError | None) -> None:
        """None takes the last one away."""
        self.underlined = error.span if isinstance(error, FormulaInputError) else None
        say(self.problem, str(error) if error else "")
        restyle(self, "wrong", error is not None)
        self.update()

    def event(self, event: QEvent) -> bool:
        """While the list is open, Enter and Tab take its line, and Esc closes only the list."""
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self.offers.isVisible():
            if event.key() in _TAKING:
                self._take(self.offers.currentIndex())
            if event.key() in (*_TAKING, Qt.Key.Key_Escape):
                self.offers.hide()
                event.accept()
                return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.underlined is None:
            return
        text, metrics, cursor = self.text(), self.fontMetrics(), self.cursorRect()
        origin = cursor.center().x() + 1 - metrics.horizontalAdvance(self._before_cursor())
        left, right = (origin + metrics.horizontalAdvance(text[:end]) for end in self.underlined)
        with QPainter(self) as painter:
            painter.setClipRect(self.rect().adjusted(3, 0, -3, 0))
            painter.setPen(QPen(QColor(colours().error), 2))
            painter.drawLine(left, cursor.bottom(), max(right, left + 4), cursor.bottom())

    def _before_cursor(self) -> str:
        return self.text().encode("utf-16-le")[: 2 * self.cursorPosition()].decode("utf-16-le", "ignore")

    def _forget_place(self) -> None:
        self.underlined = None

    def _follow_cursor(self) -> None:
        if self.offers.isVisible():
            self._offer()

    def _offer(self) -> None:
        self._completion = completion(self._before_cursor(), self.survey) if self.survey else Completion(0, [])
        if not (self._completion.offers and self.hasFocus()):
            self.offers.hide()
            return
        self._lines.setStringList([f"{text}    {help}".strip() for text, help in self._completion.offers])
        place = self.cursorRect()
        place.setWidth(_LIST_WIDTH * self.fontMetrics().horizontalAdvance("0"))
        place.setBottom(self.height())
        self._completer.complete(place)
        self.offers.setCurrentIndex(self.offers.model().index(0, 0))

    def _take(self, line: QModelIndex) -> None:
        start, offers = self._completion
        self.offers.hide()
        if 0 <= line.row() < len(offers):
            typed = len(self._before_cursor()[start:].encode("utf-16-le")) // 2  # as Qt counts
            self.setSelection(self.cursorPosition() - typed, typed)
            self.insert(offers[line.row()].text)
            self.offers.hide()
