import io
from dataclasses import replace

import docx
import pytest
from docx.enum.section import WD_ORIENTATION
from PySide6.QtGui import QPageSize

from core.export.questionnaire import blank_questionnaire
from core.export.survey import write_survey
from core.problems import InputError
from core.survey.family import relative
from core.survey.fieldwork import Question
from core.survey.rosters import rosters_of
from core.survey.variable import Variable
from tests.core.export.forms import YES_NO, contents, households
from ui.export.word_questionnaire import word_questionnaire


def document_of(survey):
    content = word_questionnaire(blank_questionnaire(survey), QPageSize(QPageSize.PageSizeId.A4))
    return docx.Document(io.BytesIO(content))


def test_questions_have_their_skips_codes_and_boxes():
    items = {item.number: item for item in blank_questionnaire(households()).items}
    assert items["2"].boxes == (("Day", 2), ("Month", 2), ("Year", 4))
    assert (items["3"].boxes, items["3"].codes) == ((("", 2),), (("99", "No answer"),))
    assert items["6"].skip == "Ask only if “Does it own land?” is “Yes”. See question\xa05."
    assert items["8"].skip.startswith("Ask only if the answers to “What does it own?” include “Radio” and “How many")
    assert [column.number for column in items["4"].columns] == ["4.1", "4.2", "4.3", "4.4"]


def test_a_roster_prints_its_whole_form():
    survey = households()
    assert blank_questionnaire(relative(survey, survey.related[0].id)) == blank_questionnaire(survey)


def test_a_skip_with_an_error_is_not_printed():
    with pytest.raises(InputError, match="A rule of “acres” has an error"):
        blank_questionnaire(households().with_fieldwork(questions={"acres": Question(only_if="gone = 1")}))


def test_a_roster_stands_where_it_is_asked_and_text_stays_text():
    survey, wording = households(), "<w:b/> & </w:t> नाम"
    before, lines, after = document_of(survey.with_variable(replace(survey["hh"], label=wording + "\x01"))).tables
    assert before.cell(0, 1).text.strip() == wording
    assert [cell.text for cell in lines.columns[0].cells] == ["Line", *map(str, range(1, 13))]
    assert lines.cell(0, 2).text == "4.2\nSex\nM = Male\nF = Female"
    assert "Does it own land?" in after.cell(0, 1).text


def test_a_wide_roster_is_turned_and_split_and_loses_no_column():
    document = document_of(
        households([Variable.of_numbers(f"q{at}", [1] * 3, value_labels=YES_NO) for at in range(30)])
    )
    page = document.sections[1]
    parts = document.tables[1:-1]
    assert [each.orientation == WD_ORIENTATION.LANDSCAPE for each in document.sections] == [False, True, False]
    assert [cell.text.split()[0] for part in parts for cell in part.rows[0].cells[1:]] == [
        f"4.{n}" for n in range(1, 35)
    ]
    room = page.page_width - page.left_margin - page.right_margin
    assert all(sum(column.width for column in part.columns) <= room * 1.001 for part in parts)


def test_an_exported_workbook_is_imported_and_printed_in_the_window(user, tmp_path):
    write_survey(households(), tmp_path / "a.xlsx")

    def accept(dialog):
        user.wait_until(dialog.import_button.isEnabled)
        user.click(dialog.import_button)

    user.press("Ctrl+5")
    user.answering(lambda: user.press("Ctrl+I"), user.naming(tmp_path / "a.xlsx"), accept)
    survey = user.tab.document.survey
    assert (contents(survey), len(rosters_of(survey))) == (contents(households()), 1)
    user.answering(lambda: user.menu("File", "Save Blank Questionnaire"), user.naming(tmp_path / "blank.docx"))
    assert docx.Document(tmp_path / "blank.docx").paragraphs[0].text == "Households"
