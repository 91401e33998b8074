import pytest

from core.export.html import clipboard_html
from core.registry import ANALYSES
from tests.core.export.samples import FORMULAS, MARKUP, NUMBERS, SCRIPTS, Page, example, grid, text_table


@pytest.mark.parametrize("name", ANALYSES)
def test_the_clipboard_holds_each_table_as_shown(name):
    def alike(rows):
        return [[cell.replace("−", "-").lstrip("\u00a0\u200b") for cell in row] for row in rows]

    for table in example(name).result.tables:
        page = Page(clipboard_html(table))
        assert [alike(rows) for rows in page.tables] == [alike(grid(table))]
        assert all(footnote in page.text for footnote in table.footnotes)


def test_a_negative_number_has_the_minus_that_spreadsheets_read():
    assert Page(clipboard_html(NUMBERS)).tables[0][1][3] == "-0.6667"


def test_the_summary_stands_under_a_rule_and_numbers_to_the_right():
    styles = [attributes["style"] for tag, attributes in Page(clipboard_html(NUMBERS)).tags if tag == "td"]
    assert ["border-top" in style for style in styles[::5]] == [False, False, True]
    assert ["text-align:right" in style for style in styles[:5]] == [False, True, True, True, True]


def test_markup_stays_text():
    page = Page(clipboard_html(text_table([*MARKUP, *SCRIPTS])))
    assert [cell for (cell,) in page.tables[0][1:]] == [*MARKUP, *SCRIPTS]
    assert not {"b", "r"} & {tag for tag, _ in page.tags}


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_looks_as_typed_but_does_not_start_its_cell(formula):
    assert Page(clipboard_html(text_table([formula]))).tables == [[["\u200b" + formula]] * 2]
