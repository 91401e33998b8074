"""What data entry adds to the Data tab."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from core.entry.emptying import forms_like
from core.entry.templates import TEMPLATES
from core.survey.rosters import parts_of_whole
from core.survey.survey import Survey
from ui.entry.checks import ChecksPage, CorrectionsPage
from ui.entry.exchange import Exchange
from ui.entry.outline import OutlineCommands
from ui.entry.page import EntryPage
from ui.entry.question import QuestionFields
from ui.kit.widgets import SEPARATOR, action, fill
from ui.survey.tab import SurveyTab


def extend(tab: SurveyTab) -> None:
    """Called once, when the tab is first shown."""
    entry, checks = EntryPage(tab.document), ChecksPage(tab.document)
    outline = OutlineCommands(tab.variables)
    fields, exchange = QuestionFields(tab.variables), Exchange(tab.document, tab)
    for title, page in {"Entry": entry, "Checks": checks, "Corrections": CorrectionsPage(tab.document)}.items():
        tab.add_page(title, page)
    entry.wanted.connect(partial(tab.show_page, entry))
    tab.document.changed.connect(entry.come_back)
    entry.come_back()
    fields.wanted.connect(partial(tab.show_page, tab.variables))
    outline.wanted.connect(partial(tab.show_page, tab.variables))
    checks.followed.connect(tab.show_rows)
    exchange.announced.connect(tab.announced)
    tab.starting += [action(tab, text, partial(_start_from, tab, make)) for text, make in TEMPLATES.items()]
    tab.starting.append(action(tab, "&Like the Survey in View", partial(_start_alike, tab)))
    tab.document.changed.connect(partial(_offer_alike, tab))
    _offer_alike(tab)
    tab.commands += [
        fill(QMenu("&Form", tab), [outline.add, outline.rosters, SEPARATOR, *fields.commands]),
        *entry.commands,
        action(tab, "Run the Chec&ks", partial(tab.show_page, checks), "Ctrl+K"),
        SEPARATOR,
        *exchange.teamwork,
    ]
    tab.exporting.append(exchange.export)


def _start(tab: SurveyTab, make: Callable[[], Sequence[Survey]]) -> None:
    history, forms = tab.document.history, make()
    history.edit(history.project.with_surveys(forms), forms[-1].id, "New Form")
    tab.show_page(tab.variables)
    tab.announced.emit("Press Add… to type or paste questions. Then press Ctrl+T to enter questionnaires.")


def _start_from(tab: SurveyTab, template: Callable[[], Survey]) -> None:
    _start(tab, lambda: parts_of_whole(template())[::-1])


def _start_alike(tab: SurveyTab) -> None:
    if survey := tab.document.whole:
        _start(tab, partial(forms_like, survey))


def _offer_alike(tab: SurveyTab) -> None:
    tab.starting[-1].setEnabled(tab.document.survey is not None)
