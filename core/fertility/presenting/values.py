"""The named values."""

from dataclasses import replace

from core.fertility.couples import Couples
from core.fertility.presenting.formats import CHANCE, QUANTITIES, YEARS
from core.fertility.presenting.observed.values import observed_values
from core.histories.presenting.few_records import marked_values
from core.notation.formats import COUNT, P_VALUE
from core.presenting.differences import joint_test_values
from core.result import Value
from core.stats.estimates import Estimate


def values(couples: Couples) -> tuple[Value, ...]:
    """The JSON always has every name."""
    of_survey, of_intervals = observed_values(couples), _of_intervals(couples)
    shown, hidden = (of_survey, of_intervals) if couples.has_rates else (of_intervals, of_survey)
    return *shown, *(replace(value, hidden=True) for value in hidden)


def _of_intervals(couples: Couples) -> list[Value]:
    sample, given = couples.sample, couples.parameters
    found = [Value("n_intervals", "Intervals observed", sample.n if sample else None, COUNT, headline=True)]
    for key, (label, shown) in QUANTITIES.items():
        fitted = key in ("conception", "exposed")
        name = f"{key}_fitted" if fitted else key if key == "interval" else f"tfr_{key}"
        estimate = couples.estimates[key] if sample or not fitted else Estimate()
        own = [Value(name, label, estimate.value, shown, headline=not fitted)]
        if key != "resident":
            own.append(Value(f"{name}_low", f"{label}, 95% low", estimate.low, shown))
            own.append(Value(f"{name}_high", f"{label}, 95% high", estimate.high, shown))
        found += marked_values(own, estimate.support)
    test = sample.fit.test if sample else None
    return [
        *found,
        Value("separation_ratio", "Pace of births apart, over that together", couples.fitted.separation_ratio, CHANCE),
        Value("span", "Span after the first birth, years", given.span, YEARS),
        Value("chi2", "Chi-square", test.statistic if test else None),
        Value("df", "Degrees of freedom", test.df if test and test.df > 0 else None, COUNT),
        Value("p", "p-value of the fit", test.p if test else None, P_VALUE),
        *joint_test_values(
            "intervals", "Equal mean intervals", sample.groups.means if sample and sample.groups else None
        ),
    ]
