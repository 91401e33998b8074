"""A table with a line for each thing, under fixed headings."""

from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHeaderView, QWidget

from core.survey.browsing import tab_separated
from ui.kit.messages import tooltip
from ui.kit.widgets import LEFT, styled
from ui.listing.lines import Index, Lines, LongTable, Role
from ui.project.session import SurveyDocument

_MOST_CHARACTERS = 22


class ListingHeading(NamedTuple):
    title: str
    help: str
    digits: int  # its width, or 0 for one that shares what is left
    alignment: Qt.AlignmentFlag = LEFT


class Listing(Lines):
    headings: tuple[ListingHeading, ...] = ()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.resize(0, len(self.headings))

    @property
    def copied_titles(self) -> list[str]:
        return [heading.title for heading in self.headings]

    def text(self, row: int, title: str) -> str:
        raise NotImplementedError

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        heading = self.headings[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(index.row(), heading.title)
        if role == Role.ToolTipRole:
            return tooltip(self.text(index.row(), heading.title))
        return heading.alignment if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, help, _, alignment = self.headings[section]
        return {Role.DisplayRole: title, Role.ToolTipRole: tooltip(help), Role.TextAlignmentRole: alignment}.get(
            Role(role)
        )


class ListingView(LongTable):
    def __init__(self, name: str, listing: Listing, document: SurveyDocument | None = None) -> None:
        super().__init__(name, listing, document)
        self._listing = listing
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        styled(self, "listing")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        header, digit = self.horizontalHeader(), self.fontMetrics().horizontalAdvance("0")
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(6 * digit)
        for at, heading in enumerate(listing.headings):
            header.resizeSection(at, heading.digits * digit)
            header.setSectionResizeMode(
                at, QHeaderView.ResizeMode.Interactive if heading.digits else QHeaderView.ResizeMode.Stretch
            )

    def fit_column(self, at: int, longest: str) -> None:
        metrics = self.fontMetrics()
        self.setColumnWidth(at, metrics.horizontalAdvance(longest[:_MOST_CHARACTERS].ljust(5, "0") + "000"))

    def copy(self) -> None:
        """All of it, unless several lines are selected."""
        rows = self.selected()[0].tolist()
        titles = self._listing.copied_titles
        lines = (
            [self._listing.text(row, title) for title in titles]
            for row in (rows if len(rows) > 1 else range(self.lines.rowCount()))
        )
        QGuiApplication.clipboard().setText(tab_separated([titles, *lines]))
