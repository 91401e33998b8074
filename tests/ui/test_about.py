import pytest
from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QLabel, QWidget

import resources
from core import __version__
from core.registry import ANALYSES
from ui.app.about import AboutBox
from ui.app.help import TOPICS


@pytest.fixture
def box(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    yield AboutBox(parent)  # noqa: PT022 - the parent must outlive the test


def test_it_gives_the_version_and_every_citation(box):
    assert f"Popdesk {__version__}" in [label.text() for label in box.findChildren(QLabel)]
    for analysis in ANALYSES.values():
        assert analysis.citation in box.citations.toPlainText()


def test_it_gives_the_notice_and_both_texts_that_the_lgpl_asks_for(box):
    assert f"Qt {qVersion()}" in box.notices.toPlainText()
    for name, title in (("LGPL-3.0", "GNU LESSER GENERAL PUBLIC LICENSE"), ("GPL-3.0", "GNU GENERAL PUBLIC LICENSE")):
        box.licences.choice.setCurrentText(name)
        assert box.licences.text.toPlainText().lstrip().startswith(title)


def test_every_page_of_the_manual_is_in_the_help():
    assert {page.stem for page in resources.path().glob("*.md")} | set(ANALYSES) == set(TOPICS.values())
