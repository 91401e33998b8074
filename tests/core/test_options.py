import pytest

from core.notation.numbers import Range
from core.options import ChoiceOption, ChoicesOption, FlagOption, NumberOption
from core.problems import InputError
from core.registry import ANALYSES
from core.roles.settings import checked_settings, import_options

LETTERS = {"a": "Alpha", "b": "Beta"}
YEARS = NumberOption("years", "Years", "", Range(least=1, whole=True), 10, "years", words=("none",))
FLAG = FlagOption("flag", "Flag", "", True)
ONE = ChoiceOption("one", "One", "", LETTERS)
SOME = ChoicesOption("some", "Some", "", LETTERS)


@pytest.mark.parametrize(
    ("option", "text", "value", "shown"),
    [
        (YEARS, "", 10, "10 years"),
        (YEARS, "1,000", 1000, "1,000 years"),
        (FLAG, "", True, "yes"),
        (FLAG, "OFF", False, "no"),
        (ONE, "", "a", "Alpha"),
        (ONE, "B", "b", "Beta"),
        (SOME, "", None, "all"),
        (SOME, "b, a", ("a", "b"), "Alpha, Beta"),
        (SOME, "none", (), "none"),
    ],
)
def test_values(option, text, value, shown):
    assert (option.parse(text), type(option.parse(text)), option.show(text)) == (value, type(value), shown)


def test_a_word_may_stand_for_a_number():
    assert YEARS.parse("None") == "none"


@pytest.mark.parametrize(("option", "text"), [(YEARS, "0"), (YEARS, "1.5"), (FLAG, "2"), (ONE, "c"), (SOME, "a,c")])
def test_a_wrong_entry_says_what_is_accepted(option, text):
    with pytest.raises(ValueError, match="Enter") as raised:
        option.parse(text)
    assert option.accepts.removesuffix(", or none") in str(raised.value)


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_every_option_has_its_own_name_some_help_and_a_default_that_it_accepts(analysis):
    settings = import_options(analysis.data)
    assert not settings.keys() & analysis.all_options.keys()
    for option in (*analysis.all_options.values(), *settings.values()):
        assert option.help
        assert option.parse(option.default_text) == option.parse("")


def test_import_settings_are_checked():
    data = ANALYSES["migration"].data
    given = {"layout": "automatic", "column": " x ", "sheet": "", "header_row": 0}
    assert checked_settings(data, given) == {"column": "x", "header_row": "0"}
    for wrong in ({"layout": "round"}, {"colour": "red"}):
        with pytest.raises(InputError, match="layout"):
            checked_settings(data, wrong)
