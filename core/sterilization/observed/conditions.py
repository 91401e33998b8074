"""The roles that say who is sterilized already, and who wants no more children."""

from core.histories.fields import condition_role
from core.histories.sample import Histories
from core.survey.variable import Mask

_NEED = "Sterilized, and wants no more"
STERILIZED = condition_role(
    "sterilized", "Already sterilized", "The women who are sterilized, or whose husband is.", "v312 in (6, 7)", _NEED
)
WANTS_NO_MORE = condition_role(
    "wants_no_more", "Wants no more", "The women who say that they want no more children.", "v605 = 5", _NEED
)


def counted_women(histories: Histories) -> dict[str, Mask]:
    """By the setting of each role that is filled, the women who are not sterilized, and those who also want no more.

    A woman for whom a condition is unknown does not meet it.
    """
    numbers, found = histories.records.numbers, {}
    if STERILIZED.setting in numbers:
        found[STERILIZED.setting] = numbers[STERILIZED.setting][histories.rows] != 1
    if WANTS_NO_MORE.setting in numbers:
        wanting = numbers[WANTS_NO_MORE.setting][histories.rows] == 1
        found[WANTS_NO_MORE.setting] = wanting & found.get(STERILIZED.setting, True)
    return found
