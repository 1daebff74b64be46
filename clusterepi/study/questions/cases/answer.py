"""Fitting a linelist, or a synthetic outbreak that shows how it is done."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from clusterepi import storage
from clusterepi.analyses.fit import Fit, fit_dates
from clusterepi.disease.course import Course, with_gamma
from clusterepi.disease.scenarios import Scenario
from clusterepi.errors import InputError
from clusterepi.fitting.model import MOST_SETTINGS, FittedModel
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.readers.linelist import Linelist, read_linelist
from clusterepi.study.calibration import Calibrator
from clusterepi.study.disease_words import course_words, symptom_onset_words
from clusterepi.study.keys import stored_linelist
from clusterepi.study.model import Model
from clusterepi.study.questions.cases.question import CasesQuestion
from clusterepi.study.questions.cases.result import CasesResult
from clusterepi.study.run import Run
from clusterepi.study.study import Study
from clusterepi.study.typed import names_text, parse_factors
from clusterepi.wording import counted, exact_percent

USUAL_SHAPE = 4  # Real periods vary, and fixed ones would leave the dates nothing to say about them.
_TRIES_AT_AN_EXAMPLE = 500
_SHARE_SO_FAR = 0.5  # Of an example's cases.


def answer(study: Study[CasesQuestion], run: Run) -> CasesResult:
    network, facts = run.load(study)
    varied = {"shape": study.disease.shape or USUAL_SHAPE, "timing": "summed"}
    study = study.model_copy(update={"disease": study.disease.model_copy(update=varied)})
    question, disease = study.question, study.disease
    by_setting = question.by_setting and 1 < len(network.setting_names) <= MOST_SETTINGS
    model = FittedModel(network, disease.scenario(), disease.course, disease.seen, by_setting)
    if disease.offspring_k is not None:
        extra_shape = Calibrator(disease, network).calibration().extra_shape
        model = replace(model, scenario=with_gamma(model.scenario, extra_shape))

    run.progress(0, "Reading the cases")
    true_T: float | None = None
    now: str | int | None = question.now
    if own := _own_linelist(study, network, run):
        linelist, source = own
    else:
        linelist, now, true_T = _example(study, network)
        source = "a synthetic outbreak"
    fit = fit_dates(model, linelist, now, study.seed, run.progress)

    stretch = dict(zip(("stretch", "stretch_low", "stretch_high"), fit.stretch, strict=True))
    result = CasesResult(
        network=facts,
        estimates=fit.estimates,
        curve=fit.curve,
        checks=pd.DataFrame(
            [{"p_network": fit.p_network, "p_beyond_groups": fit.p_beyond_groups, **stretch}]
        ),
        cases=linelist.cases,
        source=f"{counted(linelist.cases, 'case')} from {source}",
        true_T=true_T,
        course=f"{course_words(disease)} Symptoms come {symptom_onset_words(disease)}."
        f" The list holds {exact_percent(disease.seen)} of cases.",
        carried=_carried(study, fit),
        notes=linelist.notes,
        cautions=fit.cautions,
    )
    if now is not None:
        result.forecast, result.exposed = fit.forecast, fit.exposed.astype({"id": str})
        result.backtest = None if fit.backtest.empty else fit.backtest
    return result


def warm_up(_: Study[CasesQuestion]) -> None:
    pair = Network.from_edges([0], [1])
    linelist = read_linelist({0: "2024-03-01"}, pair)
    fit_dates(FittedModel(pair, Scenario(), Course(), seen=1), linelist, now=None, seed=0)


def _own_linelist(study: Study[CasesQuestion], network: Network, run: Run) -> tuple[Linelist, str] | None:
    """With its file's name."""
    if run.cases:
        path, name = run.cases, run.cases.name
    elif upload := stored_linelist(study):
        storage.check_content(upload)
        path, name = upload.path, upload.name
    else:
        return None
    return read_linelist(path, network, study.question.cases_id, study.question.cases_onset), name


def _example(study: Study, network: Network) -> tuple[Linelist, int, float]:
    """A simulated outbreak halfway through, the day that it has reached, and its true ⟨T⟩."""
    model = Model.of(study, network)
    simulator = model.simulator()
    keys = stream_keys(study.seed, "example outbreak", _TRIES_AT_AN_EXAMPLE)
    sizes = simulator.in_days(keys, stop_at=model.line).sizes
    outbreak = simulator.in_days(keys[[sizes.argmax()]], keep=True)
    is_seen = np.random.default_rng(study.seed).random(len(outbreak.cases)) < study.disease.seen
    if not is_seen.any():
        raise InputError(
            "The synthetic outbreak has no seen case. Raise the share seen, or bring your own cases."
        )
    days = np.floor(outbreak.times[is_seen, 1] + study.disease.presymptomatic)
    days -= days.min()
    now = int(np.quantile(days, _SHARE_SO_FAR)) + 1
    onset_days = np.full(network.n, np.nan)
    onset_days[outbreak.cases[is_seen]] = np.where(days < now, days, np.nan)
    return Linelist(onset_days, first_day=0, dated=False), now, model.T


def _carried(study: Study, fit: Fit) -> dict[str, Any]:
    overall, disease, stretch = fit.estimates.iloc[0], study.disease, fit.stretch[0]
    numbers = {
        "T": overall["T"],
        "low": overall.T_low,
        "high": overall.T_high,
        "latent": disease.latent * stretch,
        "days": disease.days * stretch,
        "shape": disease.shape,
    }
    fields = {"strength": "T", "timing": "summed"} | {name: f"{value:.4g}" for name, value in numbers.items()}
    if fit.setting_weights:
        earlier = parse_factors(study.network.setting_weights)
        factors = {name: factor * earlier.get(name, 1) for name, factor in fit.setting_weights.items()}
        fields["setting_weights"] = names_text(
            f"{name}: {factor:.4g}" for name, factor in (earlier | factors).items()
        )
    return fields
