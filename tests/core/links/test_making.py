"""Links and households, against rows matched one by one in plain Python."""

from collections import Counter

import numpy as np
import pytest

from core.formulas.computing import with_computed
from core.links.identifiers import household_keys, keys_text, known_keys, named_keys
from core.links.making import RepeatsOnBothSides, households, link_names, linked, repeats
from core.links.sides import links_of
from core.problems import InputError
from core.project.linking import with_linked
from core.project.project import Project
from core.survey.survey import Survey
from core.survey.variable import Variable

NAN = float("nan")
ID = [("id", "id")]


def survey(name, /, **columns):
    def variable(name, cells):
        is_text = any(isinstance(cell, str) for cell in cells)
        return Variable.of_texts(name, cells) if is_text else Variable.of_numbers(name, cells)

    return Survey(name, tuple(variable(*each) for each in columns.items()))


def headed(names):
    return survey("s", **{name: [1] for name in names.split()})


@pytest.mark.parametrize(
    ("ours", "theirs", "keys"),
    [
        ("HH1 HH2 HH6", "HH1 HH2 HL1", "HH1, HH2"),
        ("HH1 HH2 LN WM1 WM2", "HH1 HH2 LN BH4C", "HH1, HH2, LN"),
        ("HH1 HH2 HL1", "WM1 WM2 WM3", "HH1=WM1, HH2=WM2, HL1=WM3"),
        ("caseid v001 v002", "caseid v001 v002 b3", "caseid"),
        ("hv001 hv002", "v001 v002 v003", "hv001=v001, hv002=v002"),
        ("_index", "_index _parent_index", "_index=_parent_index"),
        ("KEY PARENT_KEY", "KEY", "PARENT_KEY=KEY"),
        ("interview__id", "interview__id members__id", "interview__id"),
        ("_index _parent_index", "_index _parent_index", ""),
        ("village size", "village age", ""),
    ],
)
def test_known_identifiers_are_found_from_either_side_and_read_back(ours, theirs, keys):
    one, other = headed(ours), headed(theirs)
    found = known_keys(one, other)
    assert keys_text(found) == keys
    assert known_keys(other, one) == [(b, a) for a, b in found]
    assert named_keys(keys, one, other, "by") == found


@pytest.mark.parametrize(
    ("names", "keys"),
    [("HH1 HH2 HL1", ["HH1", "HH2"]), ("_index _parent_index", ["_parent_index"]), ("hhid", ["hhid"]), ("HH1", [])],
)
def test_a_households_identifiers_are_known(names, keys):
    assert household_keys(headed(names)) == keys


def test_an_identifier_that_is_named_twice_is_used_once():
    roster = survey("roster", id=[1, 1, 2])
    assert named_keys("id, ID", roster, roster, "by") == ID
    assert households(roster, ["id", "id"]).parent.names == ["id"]


@pytest.mark.parametrize("seed", range(5))
def test_rows_match_as_they_do_one_by_one(seed):
    random = np.random.default_rng(seed)
    homes, people = (random.choice([*range(12), NAN], (2, size)) for size in (60, 400))
    parent, child = survey("homes", a=homes[0], b=homes[1]), survey("people", a=people[0], b=people[1])
    made = linked(parent, child, [("a", "a"), ("b", "b")], other_has_many=True)
    ids = list(zip(*homes.tolist(), strict=True))
    row_of = {id: row for row, id in enumerate(ids) if ids.count(id) == 1 and not np.isnan(id).any()}
    expected = [row_of.get(id, -1) for id in zip(*people.tolist(), strict=True)]
    assert made.matches.parents.tolist() == expected
    unmatched, doubtful, empty = (each.rows.tolist() for each in made.strays)
    assert unmatched == [row for row, at in enumerate(expected) if at < 0]
    assert doubtful == sorted({*range(60)} - {*row_of.values()})
    assert empty == sorted({*row_of.values()} - {*expected})
    assert made.rows_across(parent, np.arange(9)).tolist() == [row for row, at in enumerate(expected) if 0 <= at < 9]
    assert made.rows_across(child, np.arange(50)).tolist() == sorted({*expected[:50]} - {-1})


def test_the_many_side_follows_from_the_identifiers():
    homes, people = survey("homes", id=[1, 2]), survey("people", id=["01", "01", "02"])
    for made in (linked(homes, people, ID), linked(people, homes, ID)):
        assert (made.child.id, made.matches.sizes.tolist()) == (people.id, [2, 1])
        assert (link_names(made.parent), link_names(made.child)) == (["people"], ["home"])


@pytest.mark.parametrize(
    ("name", "key", "names"),
    [
        ("PKBR71FL", "caseid", ("births", "woman")),
        ("2014", "hhid", ("members", "home")),
        ("punjab_wm", "hhid", ("women", "home")),
        ("Farm plots", "id", ("farm_plots", "home")),
    ],
)
def test_a_link_has_usual_names(name, key, names):
    link = linked(survey("main", **{key: [1]}), survey(name, **{key: [1, 1]}), [(key, key)]).link
    assert (link.rows_name, link.parent_name) == names


def test_identifiers_that_repeat_on_both_sides_are_asked_about():
    homes, people = survey("homes", id=[1, 2, 2, 3]), survey("people", id=[1, 1, 2, 2])
    with pytest.raises(RepeatsOnBothSides, match="rows of “homes” have id = 2"):
        linked(homes, people, ID)
    assert linked(homes, people, ID, other_has_many=True).matches.parents.tolist() == [0, 0, -1, -1]


def test_what_cannot_be_linked_is_refused():
    homes, people = survey("homes", id=[1, 2]), survey("people", id=[1, 1])
    taken = linked(homes, people, ID, "members").parent
    for arguments, said in (
        ((homes, homes, ID), "itself"),
        ((homes, people, []), "Name the identifiers"),
        ((homes, people, ID, " "), "needs a name"),
        ((homes, survey("other", id=[7, 7]), ID), "No row of “other” matches"),
        ((taken, survey("more", id=[1, 1]), ID, "Members"), "already has a link"),
    ):
        with pytest.raises(InputError, match=said):
            linked(*arguments)
    assert linked(taken, survey("roster", id=[1, 1]), ID).link.rows_name == "members2"


def test_households_come_in_the_rosters_order_with_what_their_members_share():
    ids = [7, 7, NAN, 3, 7, 5]
    roster = survey("roster", id=ids, age=[40, 9, 1, 30, 2, 8], weight=[2, 2, 9, 3, 2, 4], area=list("aazbab"))
    made = households(roster, ["id"])
    homes = with_computed(made.parent)
    assert homes.names == ["id", "weight", "area"]
    assert (homes["id"].numbers.tolist(), homes["weight"].numbers.tolist()) == ([7, 3, 5], [2, 3, 4])
    assert made.matches.sizes.tolist() == [Counter(ids)[id] for id in (7, 3, 5)]
    assert made.matches.unmatched.tolist() == [2]
    assert (repeats(roster, ["id"]), repeats(made.parent, ["id"])) == (True, False)


@pytest.mark.parametrize("ids", [[], [NAN, NAN]])
def test_a_roster_with_no_identifier_makes_no_households(ids):
    with pytest.raises(InputError, match="has a value in id"):
        households(survey("roster", id=ids), ["id"])


def test_a_survey_brings_its_related_ones_into_a_project():
    made = households(survey("roster", id=[1, 1, 2]), ["id"])
    project = with_linked(Project(), made.parent)
    for each in project.surveys:
        (link,) = links_of(each)
        assert link.matches.sizes.tolist() == [2, 1]
    assert len(project.surveys) == 2
