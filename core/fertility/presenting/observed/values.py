"""The named values of observed rates."""

from core.fertility.couples import Couples
from core.fertility.observed.study import ObservedStudy
from core.fertility.presenting.observed.formats import AGE_RATE, GFR, MONTHS, TFR, median_support
from core.fertility.tallied import ages_label
from core.histories.presenting.few_records import marked_values
from core.histories.women import END_AGE, FIRST_AGE
from core.notation.formats import COUNT
from core.presenting.differences import joint_test_values
from core.presenting.estimates import marked
from core.result import Value
from core.stats.estimates import Estimate


def observed_values(couples: Couples) -> list[Value]:
    """All are blank without a women's survey or a table by age."""
    study, total, source = couples.observed, couples.total, couples.observed or couples.tallied
    general = source.general if source else Estimate()
    ages = "" if couples.span == (FIRST_AGE, END_AGE) else f" at ages {ages_label(*couples.span)}"
    label = f"Total fertility rate, observed{ages}"
    rates = [
        Value("tfr", label, total.value, TFR, headline=couples.has_rates),
        Value("tfr_se", f"{label}, standard error", total.se, AGE_RATE),
        Value("tfr_low", f"{label}, 95% low", total.low, TFR),
        Value("tfr_high", f"{label}, 95% high", total.high, TFR),
        Value("tfr_deft", f"{label}, design effect (DEFT)", study.deft if study else None, TFR),
        Value("gfr", "General fertility rate, per 1,000", general.value, GFR),
        Value("gfr_se", "General fertility rate, standard error", general.se, GFR),
    ]
    return [
        *marked_values(rates, total.support),
        _median_interval(study),
        Value("n_women", "Women", study.everyone.women if study else None, COUNT),
        *joint_test_values(
            "tfr_groups", "Equal total fertility", study.groups.totals if study and study.groups else None
        ),
    ]


def _median_interval(study: ObservedStudy | None) -> Value:
    label = "Median months since the preceding birth"
    if study is None:
        return Value("median_interval", label, None, MONTHS)
    shown = marked(study.everyone.median_interval.months, MONTHS, median_support(study, study.everyone))
    return Value("median_interval", label, shown.number, shown.format)
