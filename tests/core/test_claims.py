"""What holds of every analysis's claims. benchmarks/groups.py has the long simulations."""

from dataclasses import replace

import pytest

from benchmarks import groups
from core.presenting.published import PUBLISHED
from core.registry import ANALYSES
from core.tables.reader import read

FILTERS = {"migration": "size > 3", "fertility": "residence = 1", "sterilization": "residence = 1"}


def filtered(name):
    analysis = ANALYSES[name]
    if name == "campaign":
        text = "country,year,share\nA,2000,20%\nA,2005,25%\nA,2010,31%\nB,2000,50%\n"
        return read(text, analysis.data, {"keep": "country = A"})
    (example,) = (make() for make in analysis.survey_examples.values())
    return replace(example, roles=(*example.roles, ("keep", FILTERS[name])))


@pytest.mark.parametrize("name", ANALYSES)
def test_a_filter_is_in_the_first_sentence_and_in_every_caption(name):
    result = ANALYSES[name](filtered(name))
    assert " where “" in result.finding.split(". ")[0]
    captions = [each.caption for each in (*result.tables, *result.figures) if each.name != PUBLISHED]
    assert [caption for caption in captions if "where “" not in caption] == []


@pytest.mark.parametrize("name", ANALYSES)
def test_at_most_five_tables_and_five_figures_are_main(name):
    for result in (ANALYSES[name](), ANALYSES[name](filtered(name))):
        counts = [sum(each.place == "main" for each in pieces) for pieces in (result.tables, result.figures)]
        assert 1 <= min(counts) <= max(counts) <= 5


@pytest.mark.parametrize("trial", [groups.migration, groups.fertility, groups.sterilization])
def test_groups_of_three_clusters_are_covered_and_seldom_said_to_differ(trial):
    assert [figure for figure in groups.rates(trial, clusters=3, rounds=50) if not figure.met] == []
