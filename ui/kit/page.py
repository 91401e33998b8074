"""A page of the manual, from Markdown."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import (
    QColor,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from ui.kit.theme import colours

_LINE_CHARACTERS = 115  # longer lines are hard to follow


class Page(QTextBrowser):
    _markdown = ""  # Qt sends events before __init__ has finished

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setLineWrapMode(QTextBrowser.LineWrapMode.FixedPixelWidth)
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.LinksAccessibleByMouse
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_markdown(self, markdown: str) -> None:
        """Qt's own rendering is cramped, and takes no style sheet, so the spacing is set afterwards."""
        self._markdown = markdown
        self.setMarkdown(markdown)
        document = self.document()
        document.setDocumentMargin(10)
        edit = QTextCursor(document)
        edit.beginEditBlock()
        block = document.begin()
        while block.isValid():
            _space_out(block)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        edit.endEditBlock()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setLineWrapColumnOrWidth(
            min(event.size().width(), _LINE_CHARACTERS * self.fontMetrics().averageCharWidth())
        )
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._markdown and event.type() == QEvent.Type.PaletteChange:
            self.show_markdown(self._markdown)


def _space_out(block: QTextBlock) -> None:
    cursor, look = QTextCursor(block), block.blockFormat()
    if cursor.currentTable():
        return
    look.setTopMargin(16 if look.headingLevel() > 1 else 0)
    look.setBottomMargin(4 if block.textList() else 8)
    if look.hasProperty(QTextFormat.Property.BlockQuoteLevel):  # a formula
        look.setLeftMargin(24)
    cursor.setBlockFormat(look)


def _rule(table: QTextTable) -> None:
    look = table.format()
    look.setBorderCollapse(True)
    look.setBorder(1)
    look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    look.setBorderBrush(QColor(colours().border))
    look.setCellPadding(4)
    look.setBottomMargin(10)
    table.setFormat(look)
