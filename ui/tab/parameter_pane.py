"""The pane with a tab's parameters, and the scenarios pinned from them."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu

from core.project.designs import restoring
from core.project.state import Scenario, TabState, unused_name
from ui.form.form import OptionsForm
from ui.kit.naming import ask_name
from ui.kit.widgets import STRETCH, Card, action, column, flat_button, label, lay_out, literal, live_menu, row
from ui.project.session import Document


class ParameterPane(Card):
    pinned = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        analysis = document.analysis
        self.form = OptionsForm(analysis.options, analysis.more_options)
        self.reset = action(self, "Reset &Parameters", self._reset, help="Give every parameter its default")
        self.pin = action(self, "Pin &Scenario…", self._pin, "Ctrl+K", "Keep this result, to compare others with")
        self.scenarios = live_menu(self, "Pinned Scen&arios", self._list_scenarios)
        self._scenario_button = flat_button("Pinned", self.scenarios)
        scenario_buttons = [flat_button("Pin…", self.pin), self._scenario_button]
        top = row(
            label("Parameters", "heading"), STRETCH, *scenario_buttons, flat_button("Reset", self.reset), spacing=2
        )
        lay_out(self, column(top, self.form, spacing=3), 8, 5)
        scenario_buttons[0].setVisible(analysis.has_scenarios)
        self.entries = [self.pin, self.scenarios, self.reset] if analysis.has_scenarios else [self.reset]
        self.pin.setEnabled(analysis.has_scenarios)
        self.form.edited.connect(self.set_option)
        document.changed.connect(self._refresh)
        self._refresh()

    def set_option(self, name: str, text: str, spell: object = None) -> None:
        option = self._document.analysis.all_options[name]
        state = self._document.state.with_option(name, None if text == option.default_text else text, option.of_data)
        self._document.edit(state, literal(option.label), spell)

    def _refresh(self) -> None:
        state = self._document.state
        self.form.show_texts(state.options_in_force)
        self.form.show_units(self._document.analysis.options_for(state.dataset))
        self.reset.setEnabled(self._with_defaults() != state)
        self.scenarios.setEnabled(bool(state.scenarios))
        self._scenario_button.setVisible(bool(state.scenarios))
        self._scenario_button.setText(f"Pinned ({len(state.scenarios)}) ▾")

    def _reset(self) -> None:
        self._document.edit(self._with_defaults(), "Reset Parameters")

    def _with_defaults(self) -> TabState:
        state = self._document.state.without_options(self._document.analysis.examples)
        return state.with_dataset(self._document.as_own(state.dataset))

    def _pin(self) -> None:
        suggested = unused_name("Baseline", [scenario.name for scenario in self._document.state.scenarios])
        if name := ask_name(self, "Pin scenario", suggested):
            self._document.edit(self._document.state.pinning(name), "Pin Scenario")
            self.pinned.emit()

    def _list_scenarios(self, menu: QMenu) -> None:
        state, edit = self._document.state, self._document.edit
        for scenario in state.scenarios:
            own = menu.addMenu(literal(scenario.name))
            own.addAction(action(own, "&Bring Back Its Inputs", partial(self._restore, scenario)))
            own.addAction(action(own, "&Rename…", partial(self._rename, scenario)))
            own.addAction(action(own, "&Unpin", partial(edit, state.unpinning(scenario), "Unpin Scenario")))

    def _restore(self, scenario: Scenario) -> None:
        document = self._document
        document.edit_project(restoring(document.history.project, document.name, scenario), "Bring Back")

    def _rename(self, scenario: Scenario) -> None:
        if name := ask_name(self, "Rename scenario", scenario.name):
            self._document.edit(self._document.state.renaming(scenario, name), "Rename Scenario")
