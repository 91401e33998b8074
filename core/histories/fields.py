"""The `women` shape: a row for each woman, with her births in numbered columns."""

from collections.abc import Callable
from dataclasses import replace

from core.columns import Column
from core.dataformat import Field, Found, Shape
from core.dataset import DataSet
from core.histories.companions import companions
from core.notation.numbers import Range
from core.options import ChoiceOption, NumberOption
from core.progress import Progress
from core.records import Records
from core.roles.design import DESIGN, GROUP, SECTION

WOMEN, WOMEN_LABEL = "women", "A women's survey: one row per woman"
HISTORY = "Birth history"
WINDOW = "window_months"
LAST_BIRTH_MONTHS = 12  # in a longer period, many women have had a birth before their last

_DATE = "A date or a century-month code."
_EACH = "A column for each birth, as a pattern such as"
_LINK = "If births have a file of their own, as in MICS, link it and write LINK.VARIABLE, such as births.bh4c."

INTERVIEW = Field(
    "interview",
    Column(
        "interview",
        "Date of interview",
        f"When the woman was interviewed. {_DATE}",
        headers=("v008", "wdoi", "intdatecmc", "interview", "interview date", "date of interview"),
    ),
    dated=True,
    coded=True,
    section=HISTORY,
)
WOMAN_BORN = Field(
    "woman_born",
    Column(
        "woman_born",
        "Her date of birth",
        f"When the woman herself was born. {_DATE}",
        headers=("v011", "wdob", "dobcmc", "woman born", "mother born", "born"),
    ),
    dated=True,
    coded=True,
    section=HISTORY,
)
BIRTHS = Field(
    "births",
    Column(
        "births",
        "Children's birth dates",
        f"When each of her children was born, in any order. {_EACH} b3_* or birth_*. {_LINK}",
        headers=("b3_*", "bh4c_*", "kiddobcmc_*", "birth_*"),
    ),
    many=True,
    dated=True,
    coded=True,
    section=HISTORY,
)
LAST_BIRTH = Field(
    "last_birth",
    Column(
        "last_birth",
        "Last birth only",
        f"When her last child was born, in a survey that has no full birth history. {_DATE}",
        headers=(
            *("wdoblc", "last birth date", "date last birth", "last birth cmc"),
            *("last child born", "date birth last child"),
        ),
    ),
    optional=True,
    recognised=True,
    dated=True,
    coded=True,
    section=HISTORY,
    instead_of=BIRTHS.setting,
    implies=((WINDOW, str(LAST_BIRTH_MONTHS)),),
)
ALIVE = Field(
    "alive",
    Column(
        "alive",
        "Child is alive",
        f"Yes or 1 for a child who is alive, and no, 0 or 2 for one who has died. {_EACH} b5_*.",
        headers=("b5_*", "bh5_*", "kidalive_*", "alive_*"),
    ),
    optional=True,
    recognised=True,
    many=True,
    section=HISTORY,
)
AGE_AT_DEATH = Field(
    "age_at_death",
    Column(
        "age_at_death",
        "Age at death, months",
        f"How old each child who has died was, in months. {_EACH} b7_*.",
        Range(least=0, most=900),
        headers=("b7_*", "kidagediedimp_*", "bh9c_*", "age_at_death_*"),
    ),
    optional=True,
    recognised=True,
    many=True,
    coded=True,
    section=HISTORY,
)
FACTOR = Field(
    "all_women_factor",
    Column(
        "all_women_factor",
        "All-women factor, %",
        "For a sample of ever-married women: all women for each 100 ever-married ones of her age. In a DHS file, "
        "groups and filters take their own factor, such as awfactu for residence.",
        Range(least=0, most=1e7),
        headers=("awfactt", "all women factor"),
    ),
    optional=True,
    recognised=True,
    section=SECTION,
)

# An import keeps these of a wide file, since they will be wanted: DHS's and MICS's usual groups.
_USUAL_GROUPS = (
    *("v024", "v025", "v101", "v102", "v106", "v190", "v502", "v504"),
    *("hh6", "hh7", "welevel", "windex5", "mstatus"),
)
WOMEN_GROUP = replace(GROUP, column=replace(GROUP.column, hints=_USUAL_GROUPS))

JACKKNIFE = "jackknife"
VARIANCE = ChoiceOption(
    "variance",
    "Errors of rates",
    "Linearisation uses the whole design. The jackknife ignores strata, and gives the errors that DHS reports print.",
    {"linearised": "Linearised", JACKKNIFE: "Jackknife (DHS)"},
)


def condition_role(setting: str, label: str, help: str, in_dhs: str, section: str) -> Field:
    """An optional role that a DHS file fills unasked."""
    return Field(
        setting,
        Column(setting, label, f"{help} In a DHS file it is {in_dhs}."),
        optional=True,
        recognised=True,
        section=section,
        is_condition=True,
        usual_condition=in_dhs,
    )


def window_option(default: int) -> NumberOption:
    return NumberOption(
        WINDOW,
        "Period before interview",
        "Rates are for this many months before each woman's interview, leaving out the month of the interview itself.",
        Range(least=1, most=360, whole=True),
        default,
        "months",
    )


def women_shape(tabulate: Callable[[Records, Progress], DataSet], window: NumberOption, *more: Field) -> Shape:
    """`tabulate` gives the small table that the analysis would have taken from paper."""

    def build(found: Found) -> DataSet:
        assert found.rows is not None
        found.progress(1)
        return tabulate(found.rows, found.progress)

    return Shape(
        WOMEN,
        WOMEN_LABEL,
        (INTERVIEW, WOMAN_BORN, BIRTHS, *more, WOMEN_GROUP, *DESIGN, FACTOR),
        build,
        tallied=True,
        options=(window,),
        recognises_design=True,
        companions=companions,
    )
