import re
from dataclasses import replace

import pytest

from core.export.latex import latex_table
from core.registry import ANALYSES
from tests.core.export.samples import NUMBERS, example, text_table


def body_rows(latex):
    bodies = re.findall(r"\\midrule\n(.*?)\\bottomrule", latex, re.DOTALL)
    return [line.removesuffix(r" \\").split(" & ") for line in "".join(bodies).splitlines() if line != r"\midrule"]


def test_numbers_marks_and_the_rule_above_the_summary():
    latex = latex_table(NUMBERS)
    assert r"\begin{tabular}{lrrrr}" in latex
    assert r"Row & Count & Share & ${\theta}$ & p \\" in latex
    assert body_rows(latex)[:2] == [
        ["First", "1,234,567", r"33.3\%", "${-}$0.6667", "0.046"],
        [
            "Second",
            r"5.25\rlap{\textsuperscript{a}}",
            "",
            r"5.128 ${\times}$ 10\textsuperscript{${-}$8}",
            "${<}$ 0.001",
        ],
    ]
    assert "\\midrule\n${\\chi}$\\textsuperscript{2} & 7" in latex
    assert r"\textsuperscript{a} Pooled." in latex


@pytest.mark.parametrize("name", ANALYSES)
def test_every_table_suits_pdflatex_and_has_its_numbers(name):
    for table in example(name).result.tables:
        latex = latex_table(table)
        assert max(map(ord, latex)) <= 0x17F  # what pdfLaTeX reads with no further package
        assert latex.count("{") == latex.count("}")
        rows = [row for row in body_rows(latex) if not row[0].startswith(r"\multicolumn")]
        for written, row in zip(rows, table.shown_rows(), strict=True):
            for text, cell in zip(written, row, strict=True):
                if not isinstance(cell, str):
                    assert all(digits in text for digits in re.findall(r"[0-9.,]+", cell.format(cell.number)))


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("=1+1", "=1+1"),
        ("<b>x</b>", "${<}$b${>}$x${<}$/b${>}$"),
        ("a_b & 5% #1 $2", r"a\_b \& 5\% \#1 \$2"),
        (r"\input{x}~^", r"\textbackslash{}input\{x\}\textasciitilde{}\textasciicircum{}"),
        ("[1]*", "{[}1{]}{*}"),
        ("two\n\nlines", "two lines"),
    ],
)
def test_users_text_stays_text(typed, written):
    latex = latex_table(text_table([typed]))
    assert body_rows(latex) == [[written]]
    assert f"\\caption{{{written}}}" in latex


def test_another_script_is_kept_and_comes_with_advice():
    assert body_rows(latex_table(text_table(["কুমিল্লা"]))) == [["কুমিল্লা"]]
    assert "XeLaTeX" in latex_table(text_table(["কুমিল্লা"]))
    assert "XeLaTeX" not in latex_table(text_table(["Pólya"]))


def test_a_long_table_goes_on_under_the_same_number():
    names = [f"row {number}" for number in range(100)]
    latex = latex_table(replace(text_table(names), footnotes=("Once.",)))
    floats = latex.split(r"\begin{table}")[1:]
    assert [len(body_rows(one)) for one in floats] == [34, 33, 33]
    assert [r"\addtocounter{table}{-1}" in one for one in floats] == [False, True, True]
    assert ["Once." in one for one in floats] == [False, False, True]
    assert body_rows(latex) == [[name] for name in names]


def test_a_table_with_no_rows_is_still_a_table():
    assert latex_table(replace(NUMBERS, rows=(), summary_rows=0)).count(r"\end{tabular}") == 1
