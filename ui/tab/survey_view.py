"""What stands in place of the grid for a survey: its roles, over the table that they give."""

import re
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QPushButton, QSizePolicy, QTableView, QWidget

from core.dataformat import Field as Role
from core.dataset import DataSet
from core.entry.typed.totals import totals_text
from core.notation.formats import listed
from core.notation.table import Table
from core.problems import InputError, Problem
from core.project.designs import sharing_design, with_another_design, with_roles_chosen
from core.project.following import place_of
from core.project.linking import with_linked
from core.roles.counting import carried_settings, present_word
from core.roles.matching import roles_in_force
from core.roles.rosters import EACH_ROW, RosterError
from ui.editor.model import TableModel
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, literal, row
from ui.project.session import Document
from ui.roles.fields import COUNT_MEMBERS
from ui.roles.form import RolesForm

_MEASURED_ROWS = 60
_LEAST_LINES = 5
_LONG_DECIMAL = re.compile(r"\d{1,5}\.\d{4,}")


class SurveyView(QWidget):
    copied = Signal(DataSet)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._derived: DataSet | None = None
        self.form = RolesForm(document.analysis.data)
        self.form.setMinimumHeight(10 * self.fontMetrics().height())
        self.cells = TableModel(Table(()), document.layout, self, spare_rows=0)
        self.table = self._new_table()
        self.totals = label("", "muted")
        self.totals.setMinimumWidth(1)
        help = "Copy this table into a data set of its own, where it can be edited"
        self.detach = action(self, "Copy to a Data Set", self._copy, help=help)
        self._copy_button = flat_button("Copy to a data set", self.detach)
        footer = row(self.totals, self._copy_button)
        footer.setStretch(0, 1)
        self._roster_keys: Sequence[str] = ()  # while it is refused as a roster
        self._roster = self._new_roster_offer()
        self._sharing = self._new_sharing_offer()
        self.form.counting_wanted.connect(self.count_members)
        lay_out(self, layout := column(self._roster, self._sharing, self.form, self.table, footer, spacing=3))
        layout.setStretchFactor(self.table, 1)
        self.form.edited.connect(self._set_roles)
        self._has_table = all(shape.gives_table for shape in document.analysis.data.shapes)
        if not self._has_table:
            layout.setStretchFactor(self.form, 1)
            for widget in (self.table, self.totals, self._copy_button):
                widget.hide()

    def show_roles(self, dataset: DataSet) -> None:
        assert dataset.survey
        self.form.show_roles(dataset.survey, self._roles)
        self._show_other_designs()
        self._grey_if_stale()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.form.show_problems(() if self.offers_counting else problems)
        self.cells.show_problems(problems if self._derived else ())

    def show_refusal(self, error: InputError | None) -> None:
        """Before its problems are shown, since a roster's is not marked in the form."""
        self._roster_keys = error.keys if isinstance(error, RosterError) and self._counted_role else ()
        self._why_roster.setText(str(error or ""))
        self._roster.setVisible(self.offers_counting)

    @property
    def offers_counting(self) -> bool:
        return bool(self._roster_keys)

    def count_members(self) -> None:
        """The link, the households, the variable and the roles are one step of Undo."""
        from ui.links.counting import CountDialog  # not until it is needed

        document, found, role = self._document, self.form.match, self._counted_role
        survey = document.state.dataset.survey
        assert survey
        assert role
        dialog = CountDialog(self, survey, document.surveys, found, present_word(found, role), self._roster_keys)
        if dialog.exec() and (counted := dialog.counted) and (linked := dialog.link.linked):
            project = with_linked(document.history.project, linked.child, counted.households)
            state, households = project[document.name], project.survey(counted.households.id)
            assert households
            name = state.dataset.name if households.id == survey.id else households.name
            state = state.with_dataset(replace(state.dataset, name=name, survey=households))
            state = state.with_roles(carried_settings(found, role, counted).items())
            document.edit_project(project.with_tab(document.name, state), "Count Members")
            self.form.field(role.setting).widget.setFocus()
        dialog.deleteLater()

    @property
    def _roles(self) -> dict[str, str]:
        return roles_in_force(self._document.state.dataset, self._document.analysis.data)

    @property
    def _counted_role(self) -> Role | None:
        return next((role for role in self.form.match.shape.fields if role.counts_members), None)

    def show_derived(self, dataset: DataSet | None) -> None:
        """None while the roles give no table."""
        self._derived = dataset
        layout = self._document.analysis.layout_of(dataset) if dataset else self._document.layout
        self.cells.show_table(_shortened(dataset.table) if dataset else Table(()), layout)
        self._share_width()
        self.totals.setText(totals_text(dataset.table, layout) if dataset and dataset.table.rows else "")
        self.table.horizontalHeader().setVisible(dataset is None or bool(dataset.table.rows))
        self._grey_if_stale()

    def _grey_if_stale(self) -> None:
        shown, wanted = self._derived, self._document.state.dataset
        current = shown is not None and (shown.survey, shown.roles) == (wanted.survey, wanted.roles)
        self.table.setEnabled(current)
        self.detach.setEnabled(current and self.cells.rowCount() > 0)

    def event(self, event: QEvent) -> bool:
        """The roles take the table's room if it has too little to be read."""
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize) and self._has_table:
            offers = sum(each.sizeHint().height() for each in (self._roster, self._sharing) if not each.isHidden())
            room = self.height() - self.form.sizeHint().height() - offers
            self.table.setHidden(room < _LEAST_LINES * self.fontMetrics().height())
        elif event.type() == QEvent.Type.Show:  # another tab may have taken up the survey
            self._show_other_designs()
        return super().event(event)

    def _new_roster_offer(self) -> QWidget:
        self.count, self._why_roster = QPushButton(COUNT_MEMBERS), label("", "error", wrap=True)
        self.count.clicked.connect(self.count_members)
        every = action(self, "", self._take_every_row, help="Each row really is one household, or one other unit")
        buttons = row(self.count, STRETCH, flat_button("Count every row", every))
        lay_out(offer := QWidget(), column(self._why_roster, buttons), 0, 4)
        offer.hide()
        return offer

    def _take_every_row(self) -> None:
        self._set_roles({**self._roles, EACH_ROW.name: "unit"}, EACH_ROW.label, None)

    def _new_table(self) -> QTableView:
        table = QTableView()
        table.setModel(self.cells)
        table.setAccessibleName("The table that the roles give")
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setMinimumHeight(3 * self.fontMetrics().height())
        table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        table.horizontalHeader().setHighlightSections(False)
        table.verticalHeader().hide()
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setMinimumSectionSize(0)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        return table

    def _share_width(self) -> None:
        """Equally, unless a column would then be cut short."""
        header, modes = self.table.horizontalHeader(), QHeaderView.ResizeMode
        needs = (max(self.table.sizeHintForColumn(at), header.sectionSizeHint(at)) for at in range(header.count()))
        fits = max(needs) * header.count() <= self.table.viewport().width()
        header.setSectionResizeMode(modes.Stretch if fits else modes.ResizeToContents)
        header.setStretchLastSection(not fits)

    def _set_roles(self, roles: dict[str, str], what: str, spell: object) -> None:
        document = self._document
        document.edit_project(with_roles_chosen(document.history.project, document.name, roles), literal(what), spell)

    def _new_sharing_offer(self) -> QWidget:
        self.other_designs, self.share = label("", "warning", wrap=True), QPushButton("Give them this tab's design")
        self.share.clicked.connect(self._share_design)
        lay_out(offer := QWidget(), column(self.other_designs, row(self.share, STRETCH)), 0, 4)
        offer.hide()
        return offer

    def _show_other_designs(self) -> None:
        others = with_another_design(self._document.history.project, self._document.name)
        places = listed([place_of(*each) for each in others]) if others else ""
        self.other_designs.setText(f"Other data sets on this survey use a different sample design: {places}.")
        self._sharing.setVisible(bool(others))

    def _share_design(self) -> None:
        document = self._document
        document.edit_project(sharing_design(document.history.project, document.name), "Sample Design")
        self.form.first.setFocus()

    def _copy(self) -> None:
        assert self._derived
        self.copied.emit(self._derived)


def _shortened(table: Table) -> Table:
    """Sums of weights and rates have more decimals than there is room for. A copy keeps them all."""
    rows = ([f"{float(cell):.6g}" if _LONG_DECIMAL.fullmatch(cell) else cell for cell in row] for row in table.rows)
    return Table.of(table.columns, rows)
