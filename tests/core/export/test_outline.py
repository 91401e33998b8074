from dataclasses import replace

import pytest

from core import __version__
from core.export.outline import NumberedFigure, NumberedTable, Paragraph, outline
from core.registry import ANALYSES
from core.table import Table
from tests.core.export.samples import example, project, reported, text_table


def blocks(kind, *chapters):
    return [block for block in outline(chapters).blocks if isinstance(block, kind)]


@pytest.mark.parametrize("name", ANALYSES)
def test_a_report_has_all_that_is_needed_to_read_and_repeat_it(name):
    chapter = example(name)
    result, analysis = chapter.result, chapter.analysis
    text = "\n".join(block.text for block in blocks(Paragraph, chapter))
    for part in (result.finding, *(note.text for note in result.notes), analysis.summary, analysis.citation):
        assert part in text
    assert [block.figure for block in blocks(NumberedFigure, chapter)] == list(result.figures)
    *tables, settings = (block.table for block in blocks(NumberedTable, chapter))
    assert all(table in tables for table in reported(chapter))
    assert settings.column("name") == list(analysis.all_options)
    assert __version__ in settings.caption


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
    assert table.footnotes[-1] == f"Source: {chapter.datasets[0].source}"
