"""What a result says when a roster or a link is not as it should be. The numbers are counted from the small surveys."""

import numpy as np
import pytest

from core.formulas.computing import with_computed
from core.formulas.editing import with_new_formula
from core.links.joining import join
from core.links.making import households, linked, with_missing_households
from core.links.sides import links_of
from core.problems import InputError
from core.project import file as project_file
from core.project.linking import with_linked
from core.project.project import Project
from core.project.surveys import renaming_variable
from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.survey.definitions import Formula
from core.survey.editing import appended, with_cells, without_rows
from core.survey.family import with_relative
from tests.core.links.test_making import ID, NAN, survey

DATA = ANALYSES["migration"].data
ROSTER = survey("roster", id=[7, 7, 8, 9, 9, 9], w=[2, 2, 3, 4, 4, 4], sex=["male", "female"] * 3)


def counting(homes, text="count(members)"):
    return with_new_formula(homes, Formula("n", text))


def after(change):
    """The households that were made from ROSTER, once it has been changed."""
    made = households(ROSTER, ["id"])
    return with_relative(counting(made.parent), change(made.child))


def counts(homes):
    return with_computed(homes)["n"].numbers.tolist()


def warnings(homes, **settings):
    notes = derive(dataset_from(homes, DATA, {"layout": "records", "column": "n", **settings}), DATA).dataset.notes
    return {note.code: note.text for note in notes if note.level == "warning"}


def test_a_made_household_with_no_members_is_unknown_also_after_saving(tmp_path):
    project_file.save(with_linked(Project(), after(lambda roster: without_rows(roster, [2]))), tmp_path / "a.popdesk")
    homes = project_file.load(tmp_path / "a.popdesk").surveys[0]
    assert counts(homes) == pytest.approx([2, NAN, 3], nan_ok=True)
    said = warnings(homes)
    assert "no members left in “roster”: 1 (row 2). Row 2 has id = “8”." in said["emptied_household"]
    assert "doubtful_id" not in said
    assert [(each.rows.tolist(), each.is_fault) for each in links_of(homes)[0].strays] == [([1], True)]


def test_it_stays_unknown_where_blanks_are_taken_as_0():
    homes = after(lambda roster: without_rows(roster, [2]))
    dataset = dataset_from(homes, DATA, {"layout": "records", "column": "n", "blanks": "zero"})
    assert ANALYSES["migration"](dataset).value("mean") == 2.5


def test_a_household_of_a_household_file_with_no_members_counts_0():
    homes = counting(linked(survey("homes", id=[7, 8, 9, 10]), ROSTER, ID).parent)
    assert counts(homes) == [2, 1, 3, 0]
    assert "emptied_household" not in warnings(homes)


def test_each_missing_household_is_added_once_and_a_blank_identifier_gives_none():
    homes = after(lambda roster: appended(roster, [{"id": "12"}, {"id": "11"}, {}, {"id": "12"}]))
    assert "Add missing households" in warnings(homes)["unmatched"]
    homes = with_missing_households(links_of(homes)[0])
    assert (homes["id"].numbers.tolist(), counts(homes)) == ([7, 8, 9, 12, 11], [2, 1, 3, 2, 1])
    assert warnings(homes)["unmatched"].endswith("1 (row 9). Check their identifiers.")


def test_members_that_no_longer_agree_are_warned_of_where_the_variable_is_used():
    homes = after(lambda roster: with_cells(roster, {(1, "w"): "5", (5, "w"): "1"}))
    assert "of “w”: 2 (rows 1, 3). Row 1 has id = “7”." in warnings(homes, weight="w")["members_disagree"]
    assert "members_disagree" not in warnings(homes, weight="none")
    project = with_linked(Project(), homes)
    renamed = renaming_variable(project, project.survey(homes.id), "w", "factor").survey(homes.id)
    assert "members_disagree" in warnings(renamed, weight="factor")


def test_a_blank_and_the_users_own_first_are_no_disagreement():
    homes = after(lambda roster: with_cells(roster, {(0, "w"): ""}))
    homes = with_new_formula(homes, Formula("head", "first(members, sex)"))
    assert "members_disagree" not in warnings(homes, weight="w", keep="head = male")


def test_an_answer_that_no_row_has_is_doubted_in_every_formula_that_is_used():
    made = households(ROSTER, ["id"])
    said = warnings(counting(made.parent, "count(members, sex != mael)"))["doubtful_condition"]
    assert said == "Check the formula of “n”. No row has the answer “mael” in “sex”. Did you mean “male”?"
    roster = with_new_formula(made.child, Formula("woman", "sex != mael and home.w > 0"))
    homes = with_relative(made.parent, roster)
    assert "formula of “woman”" in warnings(counting(homes, "sum(members, woman)"))["doubtful_condition"]
    assert "doubtful_condition" not in warnings(counting(homes))


def test_households_that_are_too_large_are_refused_or_warned_of():
    rows = np.arange(400)
    roster = survey("roster", cluster=rows // 20, id=rows // 4 % 5, mistyped=np.maximum(rows // 4, 14))
    with pytest.raises(InputError, match="With id, a household would have 80 members on average"):
        households(roster, ["id"])
    assert "large_household" not in warnings(counting(households(roster, ["cluster", "id"]).parent))
    said = warnings(counting(households(roster, ["mistyped"]).parent))["large_household"]
    assert "The largest has 60, with mistyped = “14”." in said


@pytest.mark.parametrize("connect", [lambda a, b: linked(a, b, ID), lambda a, b: join(a, b, "id")])
def test_when_nothing_matches_an_identifier_of_each_side_is_shown(connect):
    women = survey("women", id=["", "1-1-2"])
    with pytest.raises(InputError, match=r"“women” has id = “1-1-2”, but “births” has id = “1 +1 +2”"):
        connect(women, survey("births", id=["1  1  2"] * 2))
    with pytest.raises(InputError, match="In every row of “births”, an identifier is blank"):
        connect(women, survey("births", id=[NAN, NAN]))


@pytest.mark.parametrize(
    ("ours", "theirs", "said"),
    [
        ([2, 4], [1, 2, 3, 4, 5], ""),
        ([2, 4, 9], [1, 2, 3, 4, 5], "Rows of “ours” that match no row of “theirs”: 1 (row 3)"),
        ([1, 2, 3, 4], [1, 9], "Rows of “theirs” that match no row of “ours”: 1 (row 2)"),
        ([1, 2], [1, 1, 2, 9], "Rows of “theirs” that match no row of “ours”: 1 (row 4)"),
    ],
)
def test_only_rows_that_the_result_could_be_missing_are_warned_of(ours, theirs, said):
    parent = linked(survey("ours", id=ours), survey("theirs", id=theirs), ID, "members").parent
    assert warnings(counting(parent)).get("unmatched", "").partition(". ")[0] == said
