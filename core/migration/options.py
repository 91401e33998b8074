"""The options of the analysis."""

from core.migration.data import MOST_MIGRANTS
from core.migration.models import MODELS
from core.notation.numbers import Range
from core.options import ChoiceOption, ChoicesOption, NumberOption, seed_option

BEST = "best"
_LABELS = {name: model.label for name, model in MODELS.items()}

FOCUS = ChoiceOption(
    "model",
    "Model in detail",
    "The model of the rootogram, the residuals, the groups and the planning figures.",
    {BEST: "Best by AIC", **_LABELS},
)
ESTIMATOR = ChoiceOption(
    "estimator",
    "Estimator",
    "Moments give the paper's θ for Model III. The zero-inflated and hurdle models always use maximum likelihood.",
    {"ml": "Maximum likelihood", "moments": "Moments"},
)
POOL_FROM = NumberOption(
    "pool_from",
    "Pool χ² cells from",
    "Keep the classes below this count apart and pool the rest. Leave blank to pool until each cell expects 5.",
    Range(least=1, most=MOST_MIGRANTS, whole=True),
    unit="migrants",
)
AT_LEAST = NumberOption(
    "at_least",
    "Share with at least, k",
    "The Planning table gives the share of households with at least this many migrants.",
    Range(least=1, most=MOST_MIGRANTS, whole=True),
    default=2,
    unit="migrants",
)
PLANNED_HOUSEHOLDS = NumberOption(
    "households",
    "Plan for, N",
    "The Planning table gives the migrants to expect in this many households.",
    Range(least=1, most=1e12, whole=True),
    default=1000,
    unit="households",
)
BOOTSTRAP = NumberOption(
    "bootstrap",
    "Bootstrap",
    "Tables to draw from each model and refit, for intervals, a test of fit and rootogram bands. 2,000 is ample.",
    Range(least=0, most=1_000_000, whole=True),
    default=0,
    unit="draws",
)
SEED = seed_option("bootstrap")
FITTED = ChoicesOption("models", "Models to fit", "The models to fit and rank.", _LABELS)
PLOT = ChoicesOption(
    "plot",
    "Models to plot",
    "The models in the plots and the Expected table, also set by ticks. At first, the paper's three and the best.",
    {BEST: "Best by AIC", **_LABELS},
    blank="automatic",
)
