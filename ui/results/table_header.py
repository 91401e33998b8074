"""A table's header, with headings that span its columns."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLabel, QWidget

from core.export.layout import Span
from ui.kit.widgets import label

_INSET = 6  # parts the rules under neighbouring headings


class SpanningHeader(QHeaderView):
    """The headings are labels laid over its sections, which Qt paints and scrolls without Python."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.over: list[QLabel] = []
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(0)

    def show_spans(self, spans: Sequence[Span]) -> None:
        """Call it once the sections have their labels and widths."""
        named = [span for span in spans if span.text]
        while len(self.over) < len(named):
            made = label(look="span", wrap=True)
            made.setParent(self.viewport())
            made.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom)
            self.over.append(made)
        for at, shown in enumerate(self.over):
            shown.setVisible(at < len(named))
        placed = list(zip(self.over, named, strict=False))
        for shown, span in placed:
            shown.setText(span.text)
            shown.setFixedWidth(max(sum(map(self.sectionSize, span.columns)) - _INSET, 0))
        upper = max((shown.heightForWidth(shown.width()) for shown, _ in placed), default=0)
        lower = max((self.sectionSizeFromContents(at).height() for _, span in placed for at in span.columns), default=0)
        self.setMinimumHeight(upper + lower)
        top = max(self.sizeHint().height() - upper - lower, 0)
        for shown, span in placed:
            shown.setGeometry(self.sectionViewportPosition(span.columns.start) + _INSET, top, shown.width(), upper)
        self.geometriesChanged.emit()
