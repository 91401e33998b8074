"""The named values of a women's survey."""

from core.fertility.observed.study import ObservedStudy
from core.fertility.presenting.groups import joint_test_values
from core.fertility.presenting.observed.formats import AGE_RATE, GFR, TFR
from core.histories.presenting.few_records import marked_values
from core.notation.formats import COUNT
from core.result import Value
from core.stats.estimates import Estimate


def observed_values(study: ObservedStudy | None) -> list[Value]:
    """All are blank without a women's survey."""
    total, general = (study.everyone.schedule.total, study.general) if study else (Estimate(), Estimate())
    label = "Total fertility rate, observed"
    rates = [
        Value("tfr", label, total.value, TFR, headline=study is not None),
        Value("tfr_se", f"{label}, standard error", total.se, AGE_RATE),
        Value("tfr_low", f"{label}, 95% low", total.low, TFR),
        Value("tfr_high", f"{label}, 95% high", total.high, TFR),
        Value("tfr_deft", f"{label}, design effect (DEFT)", study.deft if study else None, TFR),
        Value("gfr", "General fertility rate, per 1,000", general.value, GFR),
        Value("gfr_se", "General fertility rate, standard error", general.se, GFR),
    ]
    return [
        *marked_values(rates, total.support),
        Value("n_women", "Women", study.everyone.women if study else None, COUNT),
        *joint_test_values(
            "tfr_groups", "Equal total fertility", study.groups.totals if study and study.groups else None
        ),
    ]
