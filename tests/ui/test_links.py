"""Linking surveys and counting members, by keys and clicks. The expected values are counted from the made-up roster."""

import numpy as np
import pytest

from core.links.making import households
from core.project.linking import with_linked
from core.survey.editing import with_cells
from tests.core.links.test_making import survey
from tests.core.test_cli_steps import kobo

RANDOM = np.random.default_rng(22)
HOMES = 90
HOME = np.repeat(np.arange(HOMES), RANDOM.integers(1, 7, HOMES))
WEIGHTS = RANDOM.integers(1, 5, HOMES)
AGE, AWAY = RANDOM.integers(0, 60, len(HOME)), RANDOM.choice(["no", "town", "abroad"], len(HOME))
COLUMNS = {
    "HH1": HOME // 6,
    "HH2": HOME % 6,
    "HL6": AGE,
    "away": AWAY,
    "stratum": HOME // 30,
    "hhweight": WEIGHTS[HOME],
}
ROSTER = survey("roster", **COLUMNS)


def csv_file(path, columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def add(user, *surveys):
    history = user.window.session.history
    history.edit(with_linked(history.project, *surveys), surveys[-1].id, "Add")


def names(user):
    return [each.name for each in user.window.session.project.surveys]


def mean_of(members):
    return pytest.approx(np.average(np.bincount(HOME, members), weights=WEIGHTS))


def importing(user):
    def answer(dialog):
        user.wait_until(dialog.import_button.isEnabled)
        user.click(dialog.import_button)

    return answer


def choose_counting(user, form):
    user.click(form.field("column").widget)
    user.type("count mem\n")


def choose_adults(user, dialog):
    assert dialog.lines[0].chooser.hasFocus()
    user.type("HL6\n")
    assert not dialog.go.isEnabled()
    user.choose(dialog.lines[0].sign, "is at least")
    user.type("\t15")


def test_a_roster_alone_gives_adults_per_household_with_its_design_and_one_undo_takes_it_back(user, tmp_path):
    def read(dialog):
        user.wait_until(dialog.import_button.isEnabled)
        assert dialog.roles.field("weight").widget.currentText() == "hhweight"
        choose_counting(user, dialog.roles)
        user.wait_until(lambda: dialog.counting)
        assert dialog.roles.field("column").widget.currentText() == "Count members who…"
        user.click(dialog.import_button)

    def count(dialog):
        assert (dialog.link.keys.text(), "90 households" in dialog.link.outcome.text()) == ("HH1, HH2", True)
        choose_adults(user, dialog)
        assert f"counted: {(AGE >= 15).sum()} of {len(AGE)}." in dialog.outcome.text()
        user.click(dialog.word)
        user.press("Ctrl+A")
        user.type("adults\n")

    user.answering(lambda: user.window.open(csv_file(tmp_path / "roster.csv", COLUMNS)), read, count)
    assert (user.tab.document.state.dataset.survey.size, user.result.value("mean")) == (HOMES, mean_of(AGE >= 15))
    assert user.tab.document.state.dataset.survey.design == {
        "weight": "hhweight",
        "cluster": "HH1",
        "stratum": "stratum",
    }
    assert ("adult" in user.result.finding, "migrant" in user.result.finding) == (True, False)
    user.press("Ctrl+Z")
    assert (names(user), user.tab.document.state.dataset.survey.links) == (["roster"], ())


def test_a_roster_that_is_taken_for_households_offers_the_count(user):
    def count(dialog):
        choose_adults(user, dialog)
        user.click(dialog.add)
        user.type("away\n")
        user.click(dialog.lines[1].choose)
        user.type("town\nabroad\n")
        user.press("Escape")
        assert dialog.condition.text() == "HL6 >= 15 and away in (town, abroad)"
        user.click(dialog.go)

    user.tab.analyse_survey(survey("roster", migrants=AWAY != "no", **COLUMNS))
    user.settle()
    assert user.tab.chapter is None
    user.answering(lambda: user.click(user.tab.data.survey.count), count)
    assert user.result.value("mean") == mean_of((AGE >= 15) & (AWAY != "no"))
    assert not user.tab.data.survey.count.isVisible()


def test_the_user_can_say_that_each_row_is_to_be_counted(user):
    user.tab.analyse_survey(survey("roster", migrants=AWAY != "no", **COLUMNS))
    user.settle()
    user.click_button("Count every row")
    assert user.result.value("mean") == pytest.approx(np.average(AWAY != "no", weights=WEIGHTS[HOME]))


def test_a_kobo_workbook_brings_its_repeats_in_one_step_of_undo(user, tmp_path):
    kobo(path := tmp_path / "kobo.xlsx")
    user.press("Ctrl+5")
    user.answering(lambda: user.window.open(path), importing(user))
    assert (user.tab.document.survey.name, len(names(user))) == ("kobo", 3)
    user.click_button("Show its members")
    assert user.tab.sheet.cells.rows.tolist() == [0, 1]
    user.press("Ctrl+Z")
    assert names(user) == []


def test_households_are_linked_with_their_roster_on_the_way_and_a_condition_can_be_typed(user):
    def count(dialog):
        assert dialog.link.chooser.currentText() == "Link this survey with “roster”"
        user.click(dialog.condition)
        user.type("HL7 < 5")
        assert (tuple(dialog.condition.underlined), dialog.go.isEnabled()) == ((0, 3), False)
        user.type("\b" * 5 + "6 < 5\n")

    at = np.arange(HOMES + 2)  # two have no members
    add(user, ROSTER)
    user.tab.analyse_survey(survey("homes", HH1=at // 6, HH2=at % 6, rooms=at % 3, hens=at % 4))
    user.settle()
    user.answering(lambda: choose_counting(user, user.tab.data.survey.form), count)
    assert user.result.value("mean") == pytest.approx((AGE < 5).sum() / (HOMES + 2))
    assert names(user) == ["roster", "homes"]


def test_the_roles_offer_computed_variables_and_the_filter_completes_names_and_marks_its_error(user):
    user.tab.analyse_survey(households(ROSTER, ["HH1", "HH2"]).parent)
    form = user.tab.data.survey.form
    user.click(form.field("column").widget)
    user.type("hhw\n")
    assert user.result.value("mean") == pytest.approx(WEIGHTS.mean())
    user.click(only := form.field("keep").widget)
    user.type("stra\t = 1")
    assert (only.text(), user.result.value("n")) == ("stratum = 1", 30)
    user.type(" and zz > 1")
    user.settle()
    assert only.text()[slice(*only.underlined)] == "zz"


def test_the_other_survey_is_imported_in_the_dialog_and_repeats_on_both_sides_are_asked_about(user, tmp_path):
    path = csv_file(tmp_path / "people.csv", {"hhid": [1, 1, 2, 3, 9], "age": [30, 4, 50, 60, 7]})

    def link(dialog):
        form = dialog.link
        user.click(form.importing)
        user.activate(dialog)
        assert ("repeat in both" in form.outcome.text(), dialog.go.isEnabled()) == (True, False)
        user.choose(form.one_side, "homes")
        assert (form.outcome.text().endswith("3 of 5."), form.name.text()) == (True, "members")
        user.click(dialog.go)

    add(user, survey("homes", hhid=[1, 2, 3, 3]))
    user.press("Ctrl+5")
    user.answering(lambda: user.click_button("Link…"), link, user.naming(path), importing(user))
    assert "match nothing: 2." in user.tab.sheet.links.lines[0].text.text()
    user.click_button("Show the 2")
    assert (user.tab.document.survey.name, user.tab.sheet.cells.rows.tolist()) == ("people", [3, 4])
    user.press("Ctrl+Z")
    assert names(user) == ["homes"]


@pytest.fixture
def sheet(user):
    """Of the households, which were made from the roster."""
    add(user, ROSTER)
    user.press("Ctrl+5")
    user.answering(lambda: user.menu("Data", "Link"), "Link")
    return user.tab.sheet


def test_a_household_leads_to_its_members_and_a_member_to_its_household(user, sheet):
    user.click_cell(4, 0, view=sheet.grid)
    user.click_button("Show its members")
    assert (sheet.cells.survey.name, sheet.cells.rows.tolist()) == ("roster", np.flatnonzero(HOME == 4).tolist())
    user.press("Ctrl+Shift+L")
    assert (sheet.cells.survey.size, sheet.grid.currentIndex().row()) == (HOMES, 4)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("count(members) > 4", np.flatnonzero(np.bincount(HOME) > 4)),
        ("stratum in (0, 2)", np.r_[:30, 60:90]),
        ("missing(hhweight)", []),
    ],
)
def test_find_takes_any_condition(user, sheet, text, rows):
    user.press("Ctrl+F")
    user.type(f"{text}\n")
    assert sheet.cells.rows.tolist() == list(rows)


def test_a_link_is_renamed_and_removed_and_deleting_a_survey_says_what_uses_it(user, sheet):
    def manage(keys):
        menu = sheet.links.lines[0].menu
        menu.popup(sheet.mapToGlobal(sheet.rect().center()))
        user.press(keys)

    def declining(dialog):
        assert "the formula of “hhweight”" in dialog.text()
        user.press("Escape")

    user.answering(lambda: manage("R"), user.naming("persons"))
    assert user.tab.document.survey.formulas[0].text == "first(persons, stratum)"
    user.choose(user.tab.chooser, "roster")
    user.answering(lambda: user.menu("Data", "Delete Survey"), declining)
    user.answering(lambda: manage("M"), "Remove")
    assert not sheet.links.isVisible()
    assert user.window.session.project.surveys[1]["hhweight"].numbers.tolist() == WEIGHTS.tolist()


def test_the_line_adds_a_missing_household_and_leads_to_one_with_no_members_left(user, sheet):
    document, line = user.tab.document, sheet.links.lines[0]
    assert not line.add.isVisible()
    user.choose(user.tab.chooser, "roster")
    document.edit(with_cells(document.survey, {(row, "HH2"): "77" for row in np.flatnonzero(HOME == 4)}), "Edit")
    user.click_button("Add missing households")
    assert (document.survey.size, document.survey["HH2"].text(HOMES), line.add.isVisible()) == (HOMES + 1, "77", False)
    assert line.text.text().endswith("Households that have no members left: 1.")
    user.click_button("Show the 1")
    assert sheet.cells.rows.tolist() == [4]
    user.press("Ctrl+Z")
    assert (document.survey.size, line.add.isVisible()) == (HOMES, True)


def test_the_dialog_refuses_identifiers_that_give_huge_households(user):
    def link(dialog):
        user.click(dialog.link.keys)
        user.press("Ctrl+A")
        user.type("HH2")
        assert ("which is too many" in dialog.link.outcome.text(), dialog.go.isEnabled()) == (True, False)
        user.press("Escape")

    add(user, ROSTER)
    user.press("Ctrl+5")
    user.answering(lambda: user.menu("Data", "Link"), link)
