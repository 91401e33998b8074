"""The thirteen models. Each is a form, a law, and the parameters under which it is reported."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.migration import laws
from core.migration.counts import Array
from core.migration.forms import Form, Hurdle, Inflated, Plain
from core.stats.estimates import Scale


@dataclass(frozen=True)
class Parameter:
    name: str
    symbol: str
    meaning: str
    value: Callable[[Array], Array]  # from a form's point
    scale: Scale = "log"

    @property
    def label(self) -> str:
        return f"{self.symbol}: {self.meaning}" if self.meaning else self.symbol


@dataclass(frozen=True)
class Model:
    name: str
    label: str
    form: Form
    parameters: tuple[Parameter, ...]
    has_moment_estimates: bool = False

    @property
    def phrase(self) -> str:
        """Its name inside a sentence."""
        if self.label.startswith("Model"):
            return self.label
        named_after_someone = self.label.startswith(("Poisson", "Pólya"))
        return "the " + (self.label if named_after_someone else self.label[0].lower() + self.label[1:])

    @property
    def in_full(self) -> str:
        """Its name in a caption, which must make sense alone."""
        return self.phrase if "model" in self.phrase.lower() else f"{self.phrase} model"

    @property
    def subject(self) -> str:
        """Its name at the start of a sentence."""
        return self.phrase[0].upper() + self.phrase[1:]

    def values(self, point: Array) -> Array:
        return np.array([parameter.value(point) for parameter in self.parameters])


ALPHA = Parameter("alpha", "α", "share with one or more", lambda point: point[0], "logit")
THETA = Parameter("theta", "θ", "higher means smaller counts", lambda point: 1 / point[-1])
MEAN = Parameter("mean", "Mean", "", lambda point: point[0])
_SHAPE = Parameter("shape", "k", "shape of the gamma law", lambda point: point[-2] / point[-1])
_SIZE = Parameter("size", "Size", "lower means more spread", _SHAPE.value)
_BASE_MEAN = Parameter("mean", "Mean", "before the zeros are adjusted", lambda point: point[1])
_WEIGHT = Parameter("weight", "Weight", "share of extra zeros", lambda point: point[0], "clipped")
_BATCHES = Parameter("clusters", "Batches", "how many, on average", lambda point: point[0] / (1 + point[1]))
_BATCH_SIZE = Parameter("cluster_size", "Batch size", "the average count in one", lambda point: 1 + point[1])

MODELS = {
    model.name: model
    for model in (
        Model("model1", "Model I", Hurdle(laws.FixedShape(1)), (ALPHA, THETA), has_moment_estimates=True),
        Model("model2", "Model II", Hurdle(laws.FixedShape(2)), (ALPHA, THETA), has_moment_estimates=True),
        Model("model3", "Model III", Hurdle(laws.Lindley(2)), (ALPHA, THETA), has_moment_estimates=True),
        Model(
            "model_gamma",
            "Gamma model",
            Hurdle(laws.NegativeBinomial()),
            (ALPHA, THETA, _SHAPE),
            has_moment_estimates=True,
        ),
        Model("poisson", "Poisson", Plain(laws.Poisson()), (MEAN,), has_moment_estimates=True),
        Model("geometric", "Geometric", Plain(laws.FixedShape(1)), (MEAN,), has_moment_estimates=True),
        Model("negbin", "Negative binomial", Plain(laws.NegativeBinomial()), (MEAN, _SIZE), has_moment_estimates=True),
        Model(
            "polya_aeppli",
            "Pólya-Aeppli",
            Plain(laws.PolyaAeppli()),
            (_BATCHES, _BATCH_SIZE),
            has_moment_estimates=True,
        ),
        Model(
            "zi_poisson",
            "Zero-inflated Poisson",
            Inflated(laws.Poisson(), laws.TruncatedPoisson()),
            (_WEIGHT, _BASE_MEAN),
        ),
        Model(
            "zi_negbin",
            "Zero-inflated negative binomial",
            Inflated(laws.NegativeBinomial(), laws.TruncatedNegativeBinomial()),
            (_WEIGHT, _BASE_MEAN, _SIZE),
        ),
        Model(
            "zi_poisson_lindley",
            "Zero-inflated Poisson-Lindley",
            Inflated(laws.Lindley(2), laws.Lindley(3)),
            (_WEIGHT, THETA),
        ),
        Model("hurdle_poisson", "Hurdle Poisson", Hurdle(laws.TruncatedPoisson()), (ALPHA, _BASE_MEAN)),
        Model(
            "hurdle_negbin",
            "Hurdle negative binomial",
            Hurdle(laws.TruncatedNegativeBinomial()),
            (ALPHA, _BASE_MEAN, _SIZE),
        ),
    )
}
PAPER_MODELS = ("model1", "model2", "model3")
