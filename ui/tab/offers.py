"""The buttons for what a Result offers to do."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from core.offers import Offer, OptionsOffer, RowOffer
from core.problems import quoted
from core.project.offered import series_of, with_options, with_row
from ui.kit.messages import tooltip
from ui.kit.widgets import STRETCH, action, lay_out, literal, row
from ui.project.session import Document


class OfferButtons(QWidget):
    announced = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._offers: Sequence[Offer] = ()
        self._offered_for = document.state
        self.buttons: list[QPushButton] = []
        lay_out(self, layout := row(STRETCH))
        self._layout = layout
        self.hide()

    def show_offers(self, offers: Sequence[Offer]) -> None:
        self._offers, self._offered_for = offers, self._document.state
        while len(self.buttons) < len(offers):
            self._layout.insertWidget(len(self.buttons), button := QPushButton())
            button.clicked.connect(partial(self._take, len(self.buttons)))
            self.buttons.append(button)
        for button, offer in zip(self.buttons, offers, strict=False):
            button.setText(literal(offer.label))
            button.setToolTip(tooltip(offer.help))
        for at, button in enumerate(self.buttons):
            button.setVisible(at < len(offers))
        self.setVisible(bool(offers))

    def _take(self, at: int, _checked: bool = False) -> None:
        offer, document = self._offers[at], self._document
        if document.state != self._offered_for:  # a result is greyed only after a moment
            return
        if isinstance(offer, OptionsOffer):
            document.edit(with_options(document.state, document.analysis, offer), literal(offer.label))
            self.announced.emit("The plan now uses it. You can change it under More options.")
        elif isinstance(offer, RowOffer):
            self._choose_series(offer, self.buttons[at])

    def _choose_series(self, offer: RowOffer, button: QPushButton) -> None:
        """A table that is there already may be of another place, so it is never taken unasked."""
        series = series_of(self._document.state, self._document.analysis)
        if not series:
            self._add_row(offer, None)
            return
        menu = QMenu(self)
        for at, name in series.items():
            menu.addAction(action(menu, literal(name), partial(self._add_row, offer, at)))
        menu.addSeparator()
        menu.addAction(action(menu, "A &New Series", partial(self._add_row, offer, None)))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def _add_row(self, offer: RowOffer, at: int | None) -> None:
        document = self._document
        document.edit(with_row(document.state, document.analysis, offer, at), literal(offer.label))
        name = quoted(document.state.dataset.name)
        self.announced.emit(f"The survey is now a row of {name}. The row is a copy, and does not follow later edits.")
