"""The page that lists a survey's variables, and describes the one in hand."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFormLayout, QLineEdit, QMenu, QSplitter, QWidget

from core.entry.unfinished import typed_for
from core.formulas.computing import with_computed
from core.formulas.editing import formula_named, with_description
from core.notation.formats import listed
from core.problems import quoted
from core.project.surveys import renaming_variable, uses_of, without_variable
from core.survey.losses import loss
from core.survey.recoding import new_name, with_missing
from core.survey.rosters import questionnaire_of
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.messages import confirm
from ui.kit.widgets import STRETCH, Scrolled, action, column, flat_button, label, lay_out, row
from ui.listing.lines import ENTER
from ui.listing.listing import ListingView
from ui.project.session import SurveyDocument
from ui.survey.codes import CodesPane
from ui.survey.computed import FormulaPane
from ui.survey.field import PropertyField
from ui.survey.listing import VariableListing, marked_name
from ui.survey.page import SurveyPage


class _VariablesView(ListingView):
    opened = Signal()
    deleted = Signal()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Where room is short, the type is left to the form."""
        self.setColumnHidden(VariableListing.TYPE, self.width() < 60 * self.fontMetrics().horizontalAdvance("0"))
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_F2):
            self.opened.emit()
        elif event.key() == Qt.Key.Key_Delete:
            self.deleted.emit()
        else:
            super().keyPressEvent(event)


class VariablesPage(SurveyPage):
    changed = Signal()  # `variable`, or which one it is
    announced = Signal(str)

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self._name, self._place, self._filling = "", 0, False
        self.listing = VariableListing(self)
        self.view = _VariablesView("Variables", self.listing, document)
        self.view.setSelectionMode(ListingView.SelectionMode.SingleSelection)
        self.codes, self.formula = CodesPane(document), FormulaPane(document)
        self.remark = label("", "muted", wrap=True)  # beneath the list
        self.remark.hide()
        self.search = QLineEdit(placeholderText="Find a variable", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a variable")
        self.name_field = PropertyField("What roles and conditions call it. They follow a change.", self._rename)
        self.label_field = PropertyField("The question as it is asked, or what the variable holds.", self._relabel)
        self.missing_field = PropertyField("The codes for no answer, such as 98, 99 or -5 to -1.", self._mark_missing)
        self._fields = {
            "Name": self.name_field,
            "Question or label": self.label_field,
            "Missing codes": self.missing_field,
        }
        self.rename = action(self, "Rena&me Variable", self._start_renaming)
        self.delete = action(self, "De&lete Variable", self._delete, help="Delete this variable")
        self.view.commands = [self.formula.compute, self.rename, self.delete]
        self._build()
        self.setFocusProxy(self.view)
        self.search.textChanged.connect(self.catch_up)
        self.view.selectionModel().currentRowChanged.connect(self._note_choice)
        self.view.doubleClicked.connect(self._start_renaming)
        self.view.opened.connect(self._start_renaming)
        self.view.deleted.connect(self._delete)
        self.codes.made.connect(self.choose)
        self.formula.made.connect(self.choose)
        for field in self._fields.values():
            document.settling.connect(field.settle)

    @property
    def variable(self) -> Variable | None:
        """If the chosen one has been renamed or deleted, it is the one that stands in its place."""
        variables = with_computed(self.document.survey).variables if self.document.survey else ()
        standing = variables[min(self._place, len(variables) - 1)] if variables else None
        return next((each for each in variables if each.name == self._name), standing)

    @property
    def panes(self) -> dict[QWidget, QWidget]:
        panes = {self._list: self.view, self._details: self.name_field, self.codes: self.codes.view}
        return {pane: focus for pane, focus in panes.items() if not pane.isHidden()}

    def choose(self, name: str) -> None:
        self._name = name
        self.search.clear()
        self.catch_up()

    def add_command(self, text: str, command: QAction | QMenu) -> QWidget:
        """A button over the list."""
        self._buttons.insertWidget(self._buttons.count() - 1, button := flat_button(text, command))
        return button

    def show_survey(self, survey: Survey) -> None:
        wanted = self.search.text().strip().casefold()
        variables = with_computed(survey).variables
        found = [each for each in variables if wanted in f"{each.name} {each.label}".casefold()]
        if found and self.search.hasFocus() and self.variable not in found:
            self._name = found[0].name
        self.codes.setVisible(survey.size > 0)  # a form's wording needs the room more than empty frequencies do
        self._filling = True
        self.listing.show_variables(survey, found)
        self.view.fit_column(0, max(map(marked_name, variables), key=len, default=""))
        self.view.setColumnHidden(VariableListing.RULES, not survey.fieldwork.questions)
        if (variable := self.variable) in found:
            self.view.go_to(found.index(variable), 0)
        else:
            self.view.selectionModel().clear()
        self._filling = False
        self._show_variable()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape or (event.key() in (*ENTER, Qt.Key.Key_Down) and self.search.hasFocus()):
            self.view.setFocus()
        elif event.key() in ENTER and self._details.isAncestorOf(self.focusWidget()):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Where room is short, each field goes beneath its name, and the buttons go beneath the search box."""
        policies, narrow = QFormLayout.RowWrapPolicy, self.width() < 150 * self.fontMetrics().horizontalAdvance("0")
        self.form.setRowWrapPolicy(policies.WrapAllRows if narrow else policies.WrapLongRows)
        self._top.setDirection(QBoxLayout.Direction.TopToBottom if narrow else QBoxLayout.Direction.LeftToRight)
        super().resizeEvent(event)

    def _build(self) -> None:
        self._list, details, fields = QWidget(), QWidget(), QWidget()
        self._buttons = row(
            flat_button("Compute…", self.formula.compute), flat_button("Delete", self.delete), spacing=2
        )
        self._top = row(self.search, self._buttons, spacing=2)
        lay_out(self._list, column(self._top, self.view, self.remark))
        self.form = QFormLayout(fields)
        self.form.setContentsMargins(0, 0, 4, 0)
        self.form.setVerticalSpacing(4)
        for text, field in self._fields.items():
            self.form.addRow(text, column(field, field.problem, spacing=1))
            field.setAccessibleName(text)
        self.form.addRow("Formula", self.formula)
        lay_out(details, column(fields, STRETCH))
        self._details = Scrolled(details)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
        for pane in (self._list, self._details, self.codes):
            splitter.addWidget(pane)
        splitter.setSizes([3750, 2650, 3600])
        lay_out(self, column(splitter))

    def _note_choice(self) -> None:
        if not self._filling and (at := self.view.currentIndex().row()) >= 0:
            self._name = self.listing.variables[at].name
            self._show_variable()

    def _show_variable(self) -> None:
        survey, variable = self.document.survey, self.variable
        if survey and variable:
            self._name, self._place = variable.name, with_computed(survey).variables.index(variable)
        formula = formula_named(survey, variable.name) if survey and variable else None
        self.form.setRowVisible(self.formula, formula is not None)
        if survey and formula:
            self.formula.show_formula(survey, formula)
        for part in (self._details, self.codes):
            part.setEnabled(variable is not None)
        shown = variable or Variable.of_numbers("", [])
        for field, text in zip(self._fields.values(), (shown.name, shown.label, shown.missing), strict=True):
            field.show_text(text)
        self.codes.show_variable(shown)
        self.changed.emit()

    def _start_renaming(self) -> None:
        self.name_field.setFocus()
        self.name_field.selectAll()

    def _rename(self, text: str) -> None:
        survey, history = self.document.survey, self.document.history
        if survey and (variable := self.variable) and text.strip() != variable.name:
            renamed = renaming_variable(history.project, survey, variable.name, new_name(survey, text))
            history.edit(renamed, survey.id, "Rename Variable")

    def _relabel(self, text: str) -> None:
        self._change(partial(replace, label=" ".join(text.split())), "Label")

    def _mark_missing(self, text: str) -> None:
        self._change(partial(with_missing, text=text), "Missing Codes")

    def _change(self, change: Callable[[Variable], Variable], name: str) -> None:
        if (survey := self.document.survey) and (variable := self.variable):
            self.document.edit(with_description(survey, change(variable)), name)

    def _delete(self) -> None:
        self.document.settling.emit()
        survey, variable, history = self.document.survey, self.variable, self.document.history
        if not (survey and variable):
            return
        name, project = quoted(variable.name), without_variable(history.project, survey, variable.name)
        said = list(loss(survey, project.survey(survey.id) or survey).sentences)
        saved = self.document.open_record.get(questionnaire_of(survey).id, "")
        if typed := typed_for(saved, survey, variable.name):
            said.append(f"The unfinished questionnaire would lose its answer {listed(list(map(quoted, typed)))}.")
        if uses := uses_of(history.project, survey, variable.name):
            said.append(f"{name} is used by {listed(uses)}, which you would have to fix.")
        if not said or confirm(self, "Delete variable", " ".join([f"Delete {name}?", *said]), "&Delete", "&Keep"):
            history.edit(project, survey.id, "Delete Variable")
            self.announced.emit(f"Deleted {name}. Undo brings it back.")
