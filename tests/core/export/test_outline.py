from dataclasses import replace

import pytest

from core import __version__
from core.export.outline import NumberedFigure, NumberedTable, Paragraph, outline
from core.export.report import BRIEF, SECTIONS, Report, on_log_scale
from core.notation.table import Table
from core.project.results import analyse
from core.project.state import TabState
from core.registry import ANALYSES
from tests.core.export.samples import archive, example, project, reported, text_table


def blocks(kind, *chapters, **choices):
    return [block for block in outline(Report(chapters, **choices)).blocks if isinstance(block, kind)]


def words(*chapters, **choices):
    return "\n".join(block.text for block in blocks(Paragraph, *chapters, **choices))


@pytest.mark.parametrize("name", ANALYSES)
def test_a_report_has_all_that_is_needed_to_read_and_repeat_it(name):
    chapter = example(name)
    result, analysis, text = chapter.result, chapter.analysis, words(chapter)
    told = (result.finding, result.summary or analysis.summary, result.citation or analysis.citation)
    assert all(text.count(part) == 1 for part in (*told, *(note.text for note in result.notes)))
    assert [block.figure.series for block in blocks(NumberedFigure, chapter)] == [one.series for one in result.figures]
    *tables, settings = (block.table for block in blocks(NumberedTable, chapter))
    assert all(table.rows in [each.rows for each in tables] for table in reported(chapter))
    always = {name for name, option in analysis.all_options.items() if not option.only_with}
    assert always - set(settings.column("name")) == always & set(result.hidden_options)
    assert __version__ in settings.caption


def test_a_brief_has_two_figures_two_tables_and_the_method():
    chapter = example("migration")
    assert [block.figure.name for block in blocks(NumberedFigure, chapter, sections=BRIEF)] == ["fit", "rootogram"]
    assert [block.table.name for block in blocks(NumberedTable, chapter, sections=BRIEF)] == ["models", "expected"]
    assert "664 households" in words(chapter, sections=BRIEF)


def test_a_brief_keeps_the_pinned_scenarios():
    chapter = analyse(ANALYSES["fertility"], TabState(ANALYSES["fertility"].examples).pinning("Before"))
    assert "scenarios" in [block.table.name for block in blocks(NumberedTable, chapter, sections=BRIEF)]


@pytest.mark.parametrize("section", SECTIONS)
def test_each_section_stands_alone_and_keeps_the_warnings(section):
    chapter = example("campaign")
    warnings = [note.text for note in chapter.result.notes if note.level == "warning"]
    text = words(chapter, sections=(section,))
    assert warnings
    assert all(warning in text for warning in warnings)
    assert (chapter.result.finding in text) == (section == "finding")
    headings = [block for block in blocks(Paragraph, chapter, sections=(section,)) if block.role == "section"]
    assert len(headings) == (section != "finding")


def test_the_title_and_author_come_first():
    title, byline, *_ = blocks(Paragraph, example("fertility"), own_title=" Births ", author="R. Jha")
    assert title.text == "Births"
    assert byline.text.startswith("R. Jha · Made with Popdesk")


def test_a_caption_names_its_data():
    chapter = example("migration")
    captions = [block.figure.caption for block in blocks(NumberedFigure, chapter)]
    assert all(caption.endswith(f"Data: {chapter.datasets[0].name}.") for caption in captions)


def test_the_log_scale_goes_only_where_it_is_allowed():
    figures = [block.figure for block in blocks(NumberedFigure, on_log_scale(example("migration")))]
    assert [figure.name for figure in figures if figure.y.log] == ["fit"]


@pytest.mark.parametrize("sections", [BRIEF, tuple(SECTIONS)])
def test_the_whole_project_names_every_data_set_and_survey(sections):
    choices = {"sections": sections, "inventory": archive()}
    tables = [block.table for block in blocks(NumberedTable, example("migration"), **choices)]
    datasets, surveys = (table for table in tables if table.name in ("datasets", "surveys"))
    uses = dict(zip(datasets.column("name"), datasets.column("use"), strict=True))
    assert {each.name for analysis in ANALYSES.values() for each in analysis.examples} < uses.keys()
    assert uses[example("migration").datasets[0].name] == "Analysed"
    assert uses["Ward 9"] == uses["Village"] == uses[example("campaign").datasets[0].name] == "Not analysed"
    assert uses["Ward 9, as pinned in “A”"] == "In a scenario"
    assert "Export Survey" in surveys.footnotes[0]
    assert "The Campaign tab has no result. The table is empty." in words(example("migration"), **choices)
    assert ((("0", "71"), ("1", "13")) in [table.rows for table in tables]) == ("data" in sections)
    assert "Sita" not in repr(tables)


def test_a_project_opens_with_its_findings_and_is_numbered_throughout():
    findings = [block.text for block in blocks(Paragraph, *project()) if block.role == "finding"]
    assert findings == [chapter.result.finding for chapter in project()] * 2
    for kind, word in ((NumberedTable, "Table"), (NumberedFigure, "Figure")):
        labels = [block.label for block in blocks(kind, *project())]
        assert labels == [f"{word} {number + 1}" for number in range(len(labels))]


def test_a_very_long_table_keeps_its_summary_and_says_what_is_left_out():
    chapter = example("fertility")
    long = replace(text_table([*map(str, range(1000)), "Total"]), summary_rows=1)
    table = blocks(NumberedTable, replace(chapter, result=replace(chapter.result, tables=(long,))))[0].table
    assert table.column("text") == [*map(str, range(200)), "Total"]
    assert "200 of 1,000 rows" in table.footnotes[-1]


def test_long_data_are_folded_without_loss():
    chapter = example("migration")
    data = Table.of(("migrants", "households"), [(count, 500 - count) for count in range(50)])
    chapter = replace(chapter, datasets=(replace(chapter.datasets[0], table=data),))
    (table,) = (block.table for block in blocks(NumberedTable, chapter) if block.table.name == "data")
    assert [row[start : start + 2] for start in (0, 2, 4) for row in table.rows] == [*data.rows, ("", "")]
    assert table.footnotes[1:] == (
        f"Source: {chapter.datasets[0].source}",
        "Edited since it was taken from this source.",
    )
