from dataclasses import replace

from core.export.method import method
from core.project.results import analyse
from core.project.state import TabState
from core.registry import ANALYSES
from core.result import Note
from tests.core.export.samples import example, village, ward


def chapter(dataset, **options):
    return analyse(ANALYSES["migration"], TabState((dataset,), options=options))


def test_every_row_of_a_survey_is_accounted_for():
    data = method(chapter(village(keep="rural=1")))["Data"]
    assert "Of its 8 rows, the analysis took 3, and left out 4 for not meeting “rural=1” and 1 for" in data
    assert "(the missing codes were 99)" in data
    assert "No weights, clusters or strata were used." in data
    assert "Left out as missing" not in data  # it has been said


def test_the_design_is_named():
    data = method(chapter(village(cluster="rural")))["Data"]
    assert "2 clusters (rural)" in data
    assert "No weights" not in data


def test_rows_that_the_analysis_itself_leaves_out_are_told_too():
    found, note = chapter(village()), Note("info", "excluded", "Left out of the regression: 2 of 7.")
    found = replace(found, result=replace(found.result, notes=(*found.result.notes, note)))
    assert note.text in method(found)["Data"]


def test_a_typed_table_gives_its_size_and_its_verification():
    data = method(chapter(ward().as_verified(4, 1)))["Data"]
    assert "“Ward 9”, a table of 2 rows that holds 84 households" in data
    assert "Verified by double entry: 1 of 4 cells differed" in data


def test_the_estimator_and_a_changed_setting_are_given():
    analysis = method(chapter(ward(), estimator="moments", seed="7", households="250000"))["Analysis"]
    assert all(part in analysis for part in ("oments)", "Random seed (7)", "(250,000 households)"))
    assert "Random seed" not in method(chapter(ward()))["Analysis"]


def test_a_model_with_no_data_says_so():
    assert method(example("fertility"))["Data"].startswith("No data were entered")
