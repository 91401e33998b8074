import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from core.notation.numbers import AmbiguousNumber, Range, open_class, readings, written
from core.reading.grid import number_text

ANY = Range()
COUNT = Range(least=0, whole=True)
SHARE = Range(least=0, most=1, share=True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,435", 0.435),
        (",435", 0.435),
        ("1,5", 1.5),
        ("1.250", 1.25),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("1 234", 1234),
        ("1\u202f234,5", 1234.5),
        ("1'234", 1234),
        ("2,28E+06", 2280000),
        ("−3", -3),
        ("१०३२", 1032),
        ("٣٫٥", 3.5),
        ("１．２５", 1.25),
        ("\u200e42", 42),
        ("'042", 42),
        ('="042"', 42),
    ],
)
def test_spellings(text, value):
    assert ANY.parse(text) == value


@pytest.mark.parametrize("text", ["2O", "inf", "nan", "1e400", "1,23,4", "1_000", "0x10", "1 2", "--1", "5%", "½"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        ANY.parse(text)


def test_a_comma_before_three_digits_is_settled_by_the_range_or_the_mark():
    assert COUNT.parse("1,250") == 1250
    assert Range(most=50).parse("1,250") == 1.25
    assert (ANY.parse("1,250", "."), ANY.parse("1,250", ",")) == (1250, 1.25)
    with pytest.raises(AmbiguousNumber, match=r"1\.25 or 1250"):
        ANY.parse("1,250")


@given(st.integers(1, 999), st.sampled_from([None, ".", ","]))
def test_a_leading_zero_is_never_a_thousand(digits, mark):
    assert ANY.parse(f"0,{digits:03}", mark) == digits / 1000
    with pytest.raises(ValueError, match="not allowed"):
        COUNT.parse(f"0,{digits:03}", mark)


def test_percentages():
    assert SHARE.parse("4,5 %") == 0.045
    with pytest.raises(ValueError, match="write 45%"):
        SHARE.parse("45")


@pytest.mark.parametrize("text", ["8+", "≥8", ">= 8", ">7", "8 OR MORE", "8 and above", "8 or more migrants", "८+"])
def test_open_classes(text):
    assert written(open_class(text)) == "8+"


@given(st.one_of(st.floats(-1e300, 1e300), st.integers(1000, 999_999).map(lambda whole: whole / 1000)))
@example(1.701e-38)
def test_a_workbooks_number_can_be_read_in_only_one_way(value):
    assert all(found == pytest.approx(value, rel=1e-14) for found in readings(number_text(value)).values())
    assert readings(number_text(value))
