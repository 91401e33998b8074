"""All the numbers of one run."""

from dataclasses import dataclass

from core.analysis import Inputs, elsewhere
from core.fertility.comparison import Pair
from core.fertility.couples import Couples, read_couples
from core.fertility.options import entered_parameters
from core.histories.fields import JACKKNIFE, VARIANCE
from core.problems import InputError, quoted


@dataclass(frozen=True, eq=False)
class FertilityStudy:
    couples: Couples  # of the data set in view
    others: tuple[Couples, ...]

    @classmethod
    def of(cls, inputs: Inputs) -> "FertilityStudy":
        entered, by_jackknife = entered_parameters(inputs.options), inputs.options[VARIANCE.name] == JACKKNIFE
        couples = read_couples(inputs.data, entered, by_jackknife=by_jackknife, progress=inputs.progress)
        others = []
        for data in inputs.compared:
            try:
                others.append(read_couples(data, entered, by_jackknife=by_jackknife, progress=inputs.progress))
            except InputError as error:
                raise elsewhere(data.name, error) from None
            _check_comparable(couples, others[-1])
        return cls(couples, tuple(others))

    @property
    def sides(self) -> tuple[Couples, ...]:
        return self.couples, *self.others

    @property
    def pairs(self) -> list[Pair]:
        return [Pair(self.couples, other) for other in self.others]


def _check_comparable(this: Couples, other: Couples) -> None:
    for by_age, rest in ((this, other), (other, this)):
        if by_age.has_only_rates and not rest.has_rates:
            raise InputError(
                f"{quoted(by_age.name)} has rates by age and no birth intervals, and {quoted(rest.name)} has no rates "
                "by age. They cannot be compared, so choose another data set under Compare."
            )
