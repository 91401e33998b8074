import pytest

from core.entry.keying import Keying, new_sitting
from core.entry.prepared import PreparedForm
from tests import flat_forms


def _keyed(lines, survey=None):
    """The survey, or the household form, with a record for each line of answers. A dash is a blank."""
    survey = survey or flat_forms.households()
    form, sitting = PreparedForm(survey), new_sitting()
    for line in lines:
        keying = Keying(form, "enter", {})
        for answer in line.split():
            keying.typed[keying.name] = "" if answer == "-" else answer
            assert keying.advance(survey) is None, line
        assert keying.complete, line
        survey = keying.entered(survey, sitting)
    return survey


@pytest.fixture(scope="session")
def keyed():
    return _keyed
