"""A tab: its document flows through the analysis, off the interface thread, to the results."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from core.problems import InputError, Problem
from core.project.chapter import Chapter
from core.project.results import SCENARIOS, analyse
from core.project.state import TabState
from core.result import Result
from core.roles.deriving import Derived, derive
from core.survey.survey import Survey
from ui.kit.tab import Tab, TabMenus
from ui.kit.widgets import SEPARATOR, action, column, flat_button, lay_out, row
from ui.project.session import Document
from ui.results.results import Results
from ui.system.runner import SLOW_MS, Runner
from ui.tab.data_pane import DataPane
from ui.tab.offers import OfferButtons
from ui.tab.parameter_pane import ParameterPane

_INPUT_WIDTH, _WIDEST_INPUT = 52, 82  # in digits


class AnalysisTab(Tab):
    rows_wanted = Signal(str, object, object)  # a survey's id, rows of it, and the name of a variable or None
    settled = Signal()  # a result or a refusal is on screen

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.data, self.parameters = DataPane(document), ParameterPane(document)
        self.results = Results(document.analysis)
        self.offers = OfferButtons(document)
        self.results.summary.add_below(self.offers)
        self.runner = Runner(self)
        self.fold = action(self, "Fold &Left Pane", self._fold, "F9", "Give the results the whole width")
        self.fold.setCheckable(True)
        self._chapter: Chapter | None = None
        self._asked: TabState | None = None  # the inputs last handed to the runner
        self._answered: TabState | None = None  # the inputs of `_chapter`
        self._deriving = False
        self._early: list[Result] = []  # where the worker leaves a first, partial result
        self._early_shown = False
        # Started from the event loop, so that the keystroke is drawn before the worker competes for Python.
        self._soon = QTimer(self, singleShot=True, interval=0)
        # Not restarted by each edit, so that a result is greyed even while edits keep superseding one another.
        self._overdue = QTimer(self, singleShot=True, interval=SLOW_MS)
        self._build()
        self._connect()

    @property
    def chapter(self) -> Chapter | None:
        """The result, if it matches the inputs."""
        return self._chapter if self._answered == self.document.state else None

    @property
    def busy(self) -> bool:
        return self._soon.isActive() or self.runner.busy

    @property
    def menus(self) -> TabMenus:
        figures, tables = self.results.figures, self.results.tables
        copying = [self.results.summary.copy_finding, *tables.copying, *figures.copying]
        return TabMenus(
            importing=[self.data.commands.import_file],
            exporting=[*figures.saving, *tables.saving],
            editing=[*self.data.editor.grid.row_commands, SEPARATOR, *copying],
            data=[*self.data.entries, SEPARATOR, *self.parameters.entries],
            viewing=[figures.next, tables.next, figures.enlarge, tables.enlarge, self.fold],
        )

    @property
    def panes(self) -> dict[QWidget, QWidget]:
        """A focus proxy would do, but it traps the Tab key."""
        figures, tables = self.results.figures, self.results.tables
        inputs: dict[QWidget, QWidget] = {self.data: self.data.first, self.parameters: self.parameters.form.first}
        return {
            **({} if self.fold.isChecked() else inputs),
            figures: figures.view if self.chapter and not figures.folded else figures.chooser,
            tables: tables.page if tables.page.isEnabled() and not tables.folded else tables.chooser,
        }

    def import_from(self, path: Path) -> None:
        self.data.commands.import_from(path)

    def analyse_survey(self, survey: Survey) -> None:
        self.data.commands.turn_to_survey(survey)
        self.data.commands.started.emit()

    def paste(self) -> None:
        self.data.paste()

    def wake(self) -> None:
        """Catch up with the edits. A tab that is out of view leaves them until it is shown."""
        if self._asked != self.document.state:
            self._soon.start()
            if not self._overdue.isActive():
                self._overdue.start()

    def stop(self) -> None:
        self._soon.stop()
        self._overdue.stop()
        self.runner.cancel()

    def _build(self) -> None:
        self._inputs = QWidget()
        lay_out(self._inputs, layout := column(self.data, self.parameters))
        layout.setStretch(0, 1)
        self._splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=6)
        self._splitter.addWidget(self._inputs)
        self._splitter.addWidget(self.results)
        self._splitter.setStretchFactor(1, 1)
        self._input_width = 0
        self._make_room()
        self.fold_button = flat_button("‹", self.fold)
        self.fold_button.setAccessibleName("Fold data and parameters")
        self.fold_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        self.fold_button.setFixedWidth(2 * self.fontMetrics().horizontalAdvance("0"))
        lay_out(self, whole := row(self.fold_button, self._splitter, spacing=1), 6)
        whole.setContentsMargins(1, 6, 6, 6)

    def _connect(self) -> None:
        self.document.changed.connect(self._note_edit)
        self.document.changed.connect(self._make_room)
        self._soon.timeout.connect(self._compute)
        self._overdue.timeout.connect(partial(self._show_progress, 0))
        self.settled.connect(self._overdue.stop)
        self.runner.finished.connect(self._take)
        self.data.show_rows.triggered.connect(lambda: self._lead_to_rows(()))
        self.runner.refused.connect(self._show_refusal)
        self.runner.progressed.connect(self._show_progress)
        self.results.summary.cancelled.connect(self._cancel)
        self.results.summary.restarted.connect(self._compute)
        self.results.tables.view.ticked.connect(self.parameters.set_option)
        self.results.tables.view.followed.connect(self._lead_to_rows)
        self.parameters.pinned.connect(partial(self.results.tables.chooser.want, SCENARIOS))
        self.data.blinded.connect(self._blind)
        self.data.commands.started.connect(self._unfold)
        self.data.tally.toggled.connect(self._unfold)
        for pane in (self.data, self.offers, self.results.figures, self.results.tables):
            pane.announced.connect(self.announced)

    def _fold(self) -> None:
        self._inputs.setHidden(self.fold.isChecked())
        self.fold.setIconText("›" if self.fold.isChecked() else "‹")
        next(iter(self.panes.values())).setFocus()

    def _unfold(self) -> None:
        if self.fold.isChecked():
            self.fold.trigger()

    def _blind(self, blind: bool) -> None:
        self._splitter.setHidden(blind)
        if not blind:
            self.wake()

    def _make_room(self) -> None:
        """Widen the inputs for a table that needs it. A width that the user has dragged stays until then."""
        digit = self.fontMetrics().horizontalAdvance("0")
        needed = self.data.editor.grid.needed_width() + 3 * digit
        width = min(max(needed, _INPUT_WIDTH * digit), _WIDEST_INPUT * digit)
        if width != self._input_width:
            self._input_width = width
            self._splitter.setSizes([width, max(self._splitter.width() - self._splitter.handleWidth() - width, 1)])

    def _note_edit(self) -> None:
        self.runner.cancel()
        self._asked, self._early, self._early_shown = None, [], False
        if self.results.isVisible():
            self.wake()
        else:
            self.results.show_status("Computing…")

    def _compute(self) -> None:
        """A survey's table is derived first, so that it shows even if the analysis is slow or refuses it."""
        self._asked = self.document.state
        self._deriving = self.data.linked
        if self._deriving:
            self.runner.start(partial(derive, self._asked.dataset, self.document.analysis.data))
        else:
            self._analyse()

    def _analyse(self) -> None:
        analysis, state, early = self.document.analysis, self.document.state, self._early.append
        self.runner.start(lambda progress: analyse(analysis, state, progress, early))

    def _take(self, outcome: Derived | Chapter) -> None:
        if isinstance(outcome, Chapter):
            self._show_chapter(outcome)
        else:
            self._deriving = False
            self._analyse()
            self.data.show_derived(outcome.dataset)

    def _show_chapter(self, chapter: Chapter) -> None:
        self._chapter, self._answered = chapter, self._asked
        self._mark(None)
        self.parameters.form.show_unused(chapter.result.unused_options)
        self.parameters.form.hide_options(chapter.result.hidden_options)
        self.results.show_status("")
        self.offers.show_offers(chapter.result.offers)
        self.results.show_result(chapter.result)
        self.settled.emit()

    def _show_refusal(self, error: InputError) -> None:
        if self._deriving:
            self.data.show_derived(None)
        self._mark(error)
        if error.problems[-1].option:  # a marked field must be open to mending
            self.parameters.form.show_unused(())
        dataset = self.document.state.dataset
        has_data = dataset.survey or dataset.table.rows
        # An old result stays, greyed, only while it is an earlier state of the same data.
        if not (self._chapter and self._chapter.datasets[0].name == dataset.name and has_data):
            self._chapter = self._answered = None
            self.results.show_result(None)
        self.results.show_status(*self._why_waiting(error.problems[0]))
        self.settled.emit()

    def _lead_to_rows(self, rows: Sequence[int]) -> None:
        if survey := self.document.state.dataset.survey:
            self.rows_wanted.emit(survey.id, rows, None)

    def _show_progress(self, share: float) -> None:
        self._mark(None)
        if self._early and not self._early_shown:
            self._early_shown = True
            self.results.show_result(self._early[0])
        text = "Computing the rest…" if self._early else "Computing…"
        self.results.show_status(text, share=share, early=self._early_shown)

    def _cancel(self) -> None:
        self.stop()
        self.results.show_status("Cancelled. The results do not match the inputs.", stopped=True)

    def _mark(self, error: InputError | None) -> None:
        problems = error.problems if error else ()
        if self.data.linked:
            self.data.survey.show_refusal(error)
        self.data.show_problems(problems)
        self.parameters.form.show_problems(problems)

    def _why_waiting(self, problem: Problem) -> tuple[str, str]:
        """What to say over the results, and its look. The reason itself stands by the cell or field."""
        table = self.document.table
        if self.parameters.form.offers(problem.option):
            return "Results will follow once the marked parameter is fixed.", "error"
        if self.data.linked and self.data.survey.offers_counting:
            return "This survey seems to be a roster of persons. Under Data, choose whom to count.", "error"
        if self.data.linked and self.data.survey.form.offers(problem.option):
            return "Results will follow once the marked choice, under Data, is settled.", "error"
        if problem.row is None or self.data.linked:
            return problem.text, "error" if table.rows or self.data.linked else ""
        if table.cell(problem.row, problem.column or ""):
            return f"Results will follow once the marked cell in row {problem.row + 1} is fixed.", "error"
        return f"Results will follow once row {problem.row + 1} is complete.", ""
