from core.project.file import save
from core.project.project import Project
from core.survey.family import relative
from tests.core.export.forms import households


def test_a_rosters_stata_file_is_replaced_only_when_the_user_agrees(user, tmp_path):
    survey, beside = households(), tmp_path / "out_members.dta"
    save(Project(surveys=(survey, relative(survey, survey.related[0].id))), tmp_path / "a.popdesk")
    user.window.open(tmp_path / "a.popdesk")
    user.press("Ctrl+5")
    user.tab.document.choose(survey.id)
    beside.write_text("mine")
    for answer, start in (("Cancel", b"mine"), ("Replace", b"<stata_dta>")):
        user.answering(lambda: user.press("Ctrl+Shift+E"), user.naming(tmp_path / "out.dta"), answer)
        assert beside.read_bytes().startswith(start)
