"""Measuring each null model, and then the real network."""

from functools import partial

import numpy as np
import pandas as pd

from clusterepi.analyses.decomposition import Decomposition, decompose, gap_causes, unclustered_steps
from clusterepi.analyses.direct_steps import direct_steps
from clusterepi.analyses.risks import risks_by_degree
from clusterepi.progress import Progress
from clusterepi.study.model import Model
from clusterepi.study.networks import build_network
from clusterepi.study.people import listed_people, personal_tally
from clusterepi.study.questions.causes.question import CausesQuestion
from clusterepi.study.questions.causes.result import CausesResult, Risks, Steps
from clusterepi.study.run import Run
from clusterepi.study.start_choice import StartChoice
from clusterepi.study.study import Study


def answer(study: Study[CausesQuestion], run: Run) -> CausesResult:
    network, facts = run.load(study)
    run.progress(0, "Calibrating the transmissibility")
    model = Model.of(study, network)
    transmission, disease = model.transmission(), model.facts()
    P_unclustered, _, _ = unclustered_steps(network, transmission)[0]
    result = CausesResult(network=facts, disease=disease, line=model.line, P_unclustered=P_unclustered)
    run.show(result)

    def as_steps(found: Decomposition) -> Steps:
        return Steps(
            steps=found.steps,
            mixing=found.mixing,
            direct_steps=direct_steps(found, one_at_random, further_causes),
            rewirings=found.rewirings,
            replicates=found.replicates,
            no_giant=found.no_giant,
            immunity=bool(transmission.people and transmission.people.immune.any()),
            recorded=study.disease.timing == "recorded",
        )

    def show_stage(found: Decomposition) -> None:
        result.decomposition = as_steps(found)
        run.show(result)

    def null_models(_: Progress) -> Decomposition:
        progress = run.between(0.05, 0.9)  # On a large network this is nearly all of the work.
        show = show_stage if run.staged else None
        return decompose(
            network, transmission, seed=study.seed, progress=progress, show=show, line=study.start.line
        )

    parts = run.side_by_side(0, 0.1, partial(_simulated, model, disease.repeat_days is not None), null_models)
    one_at_random, further_causes = next(parts)
    (finished,) = parts
    result.decomposition = as_steps(finished)
    result.disease.cautions += result.decomposition.cautions
    result.decomposition.steps = _with_quoted_values(result.decomposition)

    if run.wants(study, "risks"):
        run.show(result, first_screen=True)
        result.risks = _risks(model, run.between(0.9, 1))
    return result


def warm_up(study: Study[CausesQuestion]) -> None:
    network, _ = build_network(study.network)
    for each in (network, network.unweighted()):
        gap_causes(each, 0.5, rewirings=2, replicates=1)


def _simulated(model: Model, has_times: bool, progress: Progress) -> tuple[dict, dict[str, dict]]:
    """The outcome from one random introduction, and that after each cause which percolation leaves out."""
    progress(0, "Simulating outbreaks")
    one_at_random = dict(model.starting(StartChoice(line=model.study.start.line)).outcome())
    further_causes = {}
    if not model.study.starts_with_one_at_random:
        further_causes["introductions"] = dict(model.outcome())
    if has_times:
        further_causes["timing"] = dict(model.outcome("recorded"))
    return one_at_random, further_causes


def _with_quoted_values(found: Steps) -> pd.DataFrame:
    """The percolation steps, with the direct values of each step and those of the study itself."""
    direct, values = found.direct_steps, ["value", "value_se"]
    of_steps = direct.set_index(["outcome", "step"])[values].add_prefix("direct_")
    taken = direct if found.recorded else direct[direct.cause != "timing"]
    of_study = taken.groupby("outcome")[values].last().add_prefix("study_")
    table = found.steps.join(of_steps, on=["outcome", "step"]).join(of_study, on="outcome")
    return table.assign(page_quotes=np.where(table.outcome == "R01", "value", "direct_value, study_value"))


def _risks(model: Model, progress: Progress) -> Risks:
    tally = personal_tally(model, progress)
    return Risks(
        by_degree=risks_by_degree(model.network, model.transmission().levels[0], tally),
        people=listed_people(model, tally),
        replicates=len(tally["bands"]),
    )
