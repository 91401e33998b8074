"""The tables that the analysis takes, and how files become them."""

from dataclasses import replace

from core.campaign.observed.roles import CALENDAR, CONDITIONS, INTERVIEW, METHOD, SURVEY_YEAR
from core.campaign.observed.use import SurveyUse, read_use
from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, RowValues, Shape, dataset_of
from core.dataset import DataSet
from core.histories.companions import COUNTRY, WHOLE_SAMPLE_FACTOR
from core.histories.fields import WOMEN, WOMEN_GROUP, WOMEN_LABEL
from core.notation.dates import past_year
from core.notation.formats import listed
from core.notation.numbers import Range, written
from core.notation.table import Table
from core.notation.values import survey_year
from core.problems import question, quoted
from core.result import Note
from core.roles.design import DESIGN
from core.roles.settings import SCALE

YEAR = Column(
    "year",
    "Year",
    "When the survey was taken. The years need not be evenly spaced.",
    Range(least=0, most=3000),
    headers=(
        "years",
        "yr",
        "annee",
        "ano",
        "jahr",
        "survey year",
        "year survey",
        "mid year",
        "reference year",
        "survey date",
    ),
    hints=("time", "t", "date", "survey", "period"),
)
POPULATION = Column(
    "population",
    "Population",
    "The women or couples whom the survey stands for, users or not. A forecast of the share does not need it.",
    Range(least=0, above_least=True, most=1e11),
    required=False,
    headers=(
        *("pop", "women", "femmes", "mujeres", "couples", "eligible couples", "mwra", "wra", "married women"),
        *("women union", "married or union women", "population female", "female population", "women reproductive age"),
        "married women reproductive age",
    ),
    foils=(
        *("sample", "interviewed", "respondents", "cases", "weighted", "unweighted", "non", "rate", "gdp", "income"),
        *("all ages", "both sexes", "males?", "men"),  # the share is not of these, or of everybody:
        "^(?:population total|total population)(?!.* (?:women|females?|couples))",
    ),
)
SHARE = Column(
    "share",
    "Share adopting",
    "The share of them who use contraception, as 0.07 or 7%.",
    Range(least=0, above_least=True, most=1, below_most=True, share=True),
    headers=(
        *("share using", "share adopters", "proportion using", "proportion adopters", "prevalence", "prevalence rate"),
        *(
            "cpr",
            "contraceptive prevalence",
            "contraceptive prevalence rate",
            "contraceptive use",
            "using contraception",
            "*any method*",
        ),
    ),
    hints=("proportion", "percent", "%", "adopters", "adopting", "using", "users", "acceptors", "p"),
    foils=(
        *("unmet", "non", "not", "never", "ever(?! married)", r"know\w*", "heard", r"intend\w*", "demand", "failure"),
        *("discontinuation", "growth", "fertility"),
    ),
)

ERROR = Column(
    "se",
    "Standard error",
    "The share's standard error, as 0.012 or 1.2%, if the survey's report gives it. A precise survey counts for more.",
    Range(least=0, most=0.5, share=True),
    required=False,
    headers=("s e", "std error", "std err", "se share", "share se", "prevalence se"),
)

SERIES = Layout("series", "Surveys", (YEAR, POPULATION, SHARE))
SERIES_WITH_ERRORS = Layout("series_with_errors", "Surveys, with standard errors", (*SERIES.columns, ERROR))

_ADOPTERS = replace(POPULATION, name="adopters", label="Adopters", required=True, headers=("users", "acceptors"))
_YEAR = Field("year_column", YEAR, stands_for=survey_year)
_POPULATION = Field("population_column", POPULATION, coded=True, people=True)
_SHARE = Field("column", SHARE, coded=True)
_ERROR = Field(
    "se_column",
    replace(ERROR, range=Range(least=0, share=True)),  # a file's unlikely errors are left out, and not refused
    optional=True,
    recognised=True,
    coded=True,
    unit_of=_SHARE.setting,
    named_only=True,
)
LIKELY_ERRORS = Range(least=0.0005, most=0.1)
_LEAST_LIKELY_SHARE = 0.001
_PADDED = [f"0{digit}" for digit in range(10)]


def _from_shares(found: Found) -> DataSet:
    records = list(found.records)
    unlikely = [error for *_, error in (each.values for each in records) if error and error not in LIKELY_ERRORS]
    if _ERROR.setting in found.headers and (ERROR.name + SCALE in found.settings or not unlikely):
        return _series(found, records, SERIES_WITH_ERRORS)
    series = _series(found, [record._replace(values=record.values[:-1]) for record in records])
    if not unlikely:
        return series
    text = (
        f"Column {quoted(found.headers[_ERROR.setting])} was left out, because {written(100 * unlikely[0])} percentage "
        f"points is not a likely standard error. To use it, give what to multiply it by ({ERROR.name + SCALE})."
    )
    return replace(series, notes=(*series.notes, Note("warning", "errors_left_out", text)))


def _from_adopters(found: Found) -> DataSet:
    shares = [
        RowValues((year, people, adopters / people), 1, row) for (year, people, adopters), _, row in found.records
    ]
    scale, highest = _ADOPTERS.name + SCALE, max(record.values[2] for record in shares)
    if not _LEAST_LIKELY_SHARE <= highest < 1 and scale not in found.settings:
        columns = listed([quoted(found.headers[setting]) for setting in ("adopters_column", "population_column")])
        advice = "Give what to multiply the adopters by, or 1 to take them as they are."
        raise question(scale, f"Columns {columns} seem to be in different units. {advice}")
    return _series(found, shares)


def _series(found: Found, records: list[RowValues], layout: Layout = SERIES) -> DataSet:
    """Years may be counted from 1, as the paper's are. Years such as 98 and 03 have lost their century."""
    years = [record.values[0] for record in records]
    cells = found.rows.variables[_YEAR.setting][0].levels if found.rows else ()
    counted = min(years) <= 1 and max(years) <= 2 * len(years)
    if max(years) >= 100 or counted or not (max(years) >= 50 or any(str(year)[:2] in _PADDED for year in cells)):
        return dataset_of(layout, records)
    dated = [RowValues((past_year(int(year)) + year % 1, *rest), 1, row) for (year, *rest), _, row in records]
    text = f"Years of two digits were read as years up to now: {years[0]:02g} as {dated[0].values[0]:g}, and so on."
    return replace(dataset_of(layout, dated), notes=(Note("warning", "two_digit_years", text),))


def _from_women(found: Found) -> DataSet:
    assert found.rows is not None
    survey = read_use(found.rows)
    rows = [survey_row(survey) | {YEAR.name: written(survey.year or 0)}] if survey.starts_forecast else []
    columns = SERIES_WITH_ERRORS.names
    return DataSet(
        "", SERIES_WITH_ERRORS.name, Table.of(columns, ([row.get(name) for name in columns] for row in rows))
    )


def survey_row(survey: SurveyUse) -> dict[str, str]:
    """A women's survey as one row of a series. An error that cannot be trusted is left blank."""
    share = survey.prevalence
    cells = {YEAR: survey.year, SHARE: share.value, ERROR: min(share.se, 0.5) if share.low > 0 else None}
    return {column.name: "" if value is None else f"{value:.6g}" for column, value in cells.items()}


DATA = DataFormat(
    layouts=(SERIES, SERIES_WITH_ERRORS),
    shapes=(
        Shape(
            "series",
            "One row per survey",
            (_YEAR, replace(_POPULATION, optional=True, recognised=True), _SHARE, _ERROR),
            _from_shares,
        ),
        Shape(
            "adopters",
            "One row per survey, with the number of adopters",
            (
                _YEAR,
                replace(_POPULATION, column=replace(POPULATION, required=True)),
                Field("adopters_column", _ADOPTERS, coded=True, people=True),
            ),
            _from_adopters,
        ),
        Shape(
            WOMEN,
            WOMEN_LABEL,
            (*CONDITIONS, METHOD, CALENDAR, INTERVIEW, WOMEN_GROUP, *DESIGN),
            _from_women,
            tallied=True,
            options=(SURVEY_YEAR,),
            recognises_design=True,
            companions=lambda survey: [name for name in survey.names if name.lower() in (COUNTRY, WHOLE_SAMPLE_FACTOR)],
            least_named=1,
        ),
    ),
    prompt="Type, paste or import each survey's year, population and share of adopters. Or import a women's survey.",
)
