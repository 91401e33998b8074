"""All the numbers of one run."""

from dataclasses import dataclass

from core.analysis import Inputs
from core.columns import Data
from core.histories.fields import JACKKNIFE, VARIANCE, WOMEN
from core.histories.sample import read_histories
from core.progress import part
from core.stats.support import Support
from core.sterilization.chain import Chain
from core.sterilization.data import WINDOW
from core.sterilization.forecast import Evidence, Forecast, forecast
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import SurveyEstimates, estimate_survey
from core.sterilization.options import (
    AREA_WOMEN,
    COHORT,
    HORIZON,
    PUBLISHED_BETA,
    SEED,
    SIMULATED,
    START,
    UPPER,
    UPTAKE,
)
from core.sterilization.paper import Formulas, PaperRates, formulas, papers_rates
from core.sterilization.rates import read_chain
from core.sterilization.simulation import Simulation, simulate


@dataclass(frozen=True, eq=False)
class SterilizationStudy:
    data: Data
    cohort: int  # mothers in the group that is followed
    start_lowered: bool
    forecast: Forecast
    simulation: Simulation | None
    survey: SurveyEstimates | None
    service: Service
    paper_rates: PaperRates | None  # if the paper's formulas apply to this table and start
    beta: float | None  # as the user gave it
    formulas: Formulas | None

    @property
    def thinnest_state(self) -> int:
        """Of the numbers of children that a mother must pass, the one at which a survey has the fewest women."""
        chain = self.forecast.chain
        return min(range(chain.start, chain.upper), key=self.survey.women_at) if self.survey else chain.start

    @property
    def forecast_support(self) -> Support:
        """The forecast has the mark of the weakest rate that it needs."""
        return Support(records=self.survey.women_at(self.thinnest_state)) if self.survey else Support()


def make_study(inputs: Inputs) -> SterilizationStudy:
    options = inputs.options
    horizon, simulated, seed, beta = (options[each.name] for each in (HORIZON, SIMULATED, SEED, PUBLISHED_BETA))
    evidence: Evidence | None
    chain, evidence = read_chain(inputs.data, {**options, START.name: _start(inputs)})
    if survey := _survey(inputs, chain):
        chain = survey.between_limits.put_into(chain)  # the table has them only rounded
        evidence = survey.between_limits if survey.has_errors else None
    paper_rates = papers_rates(inputs.data, chain.start)
    return SterilizationStudy(
        inputs.data,
        options[COHORT.name],
        chain.start != options[START.name],
        forecast(chain, horizon, evidence, seed, part(inputs.progress, 1, 3)),
        simulate(chain, horizon, simulated, seed, part(inputs.progress, 2, 3)) if simulated else None,
        survey,
        Service(options[AREA_WOMEN.name], options[UPTAKE.name]),
        paper_rates,
        beta,
        formulas(paper_rates, horizon, beta) if paper_rates else None,
    )


def _start(inputs: Inputs) -> int:
    """A survey's service area needs no start, so a low threshold brings the closed group's down with it."""
    start, upper = inputs.options[START.name], inputs.options[UPPER.name]
    if inputs.data.records is None or upper is None or upper > start or start != START.default:
        return int(start)
    return int(upper - 1)


def _survey(inputs: Inputs, chain: Chain) -> SurveyEstimates | None:
    if (records := inputs.data.records) is None or records.shape != WOMEN:
        return None
    by_jackknife = inputs.options[VARIANCE.name] == JACKKNIFE
    histories = read_histories(records, WINDOW)
    return estimate_survey(histories, chain, by_jackknife=by_jackknife, progress=part(inputs.progress, 0, 3))
