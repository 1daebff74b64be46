"""What Causes found: the steps from the unclustered prediction to the network, and people's chances."""

import pandas as pd

from clusterepi.analyses.decomposition import NOISE_CONFIDENCE
from clusterepi.analyses.statistics import widened
from clusterepi.study.questions.causes.explanation import NOTICEABLE_GAP, MainCause, NoCause, explain
from clusterepi.study.record import Record, Table
from clusterepi.study.result import DiseaseResult

STEP_CONFIDENCE = NOISE_CONFIDENCE  # At which a step is clear.
_QUIET, _BUSY = 0.1, 0.9  # Quantiles of degree.
_UNMIXED = (
    "The rewiring had not mixed when its time ran out. The null models keep part of the real structure, so"
    " some of the effect of clustering is credited to the earlier steps."
)


class Steps(Record):
    """The decomposition. Null models that are still to come hold NaN."""

    steps: Table  # By percolation.
    mixing: Table
    direct_steps: Table  # P and A by simulation, with any steps for the introductions and the timing.
    rewirings: int
    replicates: int  # EPNs on each network.
    no_giant: bool
    immunity: bool  # Whether anybody is immune.
    recorded: bool  # Whether the study asks for contacts at their recorded times.

    @property
    def cautions(self) -> list[str]:
        return [] if self.mixing.mixed.all() else [_UNMIXED]

    def by_outcome(self) -> dict[str, pd.DataFrame]:
        """The steps to quote for P, A and R01. Their errors give 95% intervals at ±1.96."""
        growth = self.steps[self.steps.outcome == "R01"]
        growth = growth.assign(
            value_se=widened(growth.value_se, self.rewirings),
            change_se=widened(growth.change_se, self.rewirings),
        )
        steps = pd.concat([self.direct_steps, growth], ignore_index=True).fillna({"why_zero": ""})
        if self.immunity:
            steps["cause"] = steps.cause.replace("heterogeneity", "immunity")
        return {str(name): rows for name, rows in steps.groupby("outcome", sort=False)}

    def as_asked(self) -> pd.DataFrame:
        """The steps of P, as far as the study's own kind of contacts."""
        steps = self.by_outcome()["P"]
        return steps if self.recorded else steps[steps.cause != "timing"]

    def from_one_introduction(self) -> pd.DataFrame:
        """`as_asked`, while it can be compared with the prediction, which is for one at random."""
        steps = self.as_asked()
        return steps[~(steps.cause == "introductions").cummax()]

    def main_cause(self) -> MainCause | NoCause:
        return explain(self.from_one_introduction())

    def chance_on_other_contacts(self) -> float | None:
        """On summed contacts if the study's are recorded, and the reverse, where that clearly differs."""
        last = self.by_outcome()["P"].iloc[-1]
        if last.cause == "timing" and last.exceeds_noise and abs(last.change) >= NOTICEABLE_GAP:
            return last.value - last.change if self.recorded else last.value
        return None


class Risks(Record):
    by_degree: Table
    people: Table
    replicates: int  # EPNs.

    def errors(self, name: str) -> pd.Series:
        """Of P or A in `by_degree`. They give 95% intervals at ±1.96."""
        return widened(self.by_degree[f"{name}_direct_se"], self.replicates)

    def quiet_and_busy(self) -> pd.DataFrame:
        """The rows of `by_degree` for people with few contacts and with many, or the one that holds both."""
        share = self.by_degree.people.cumsum() / self.by_degree.people.sum()
        places = {int(share.searchsorted(quantile)) for quantile in (_QUIET, _BUSY)}
        return self.by_degree.iloc[sorted(places)]


class CausesResult(DiseaseResult):
    P_unclustered: float  # With everyone alike.
    decomposition: Steps | None = None
    risks: Risks | None = None
