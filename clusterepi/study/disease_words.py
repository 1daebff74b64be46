"""The disease, the immunity and the introductions of a study, in words."""

from typing import NamedTuple

from clusterepi.disease.course import period_apart
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import AllOrNone, Group
from clusterepi.disease.start import Start
from clusterepi.study.calibration import Calibration
from clusterepi.study.disease_choice import SYMPTOM_FIELDS, DiseaseChoice
from clusterepi.study.typed import parse_groups
from clusterepi.wording import counted, exact_percent, in_words

SCENARIO_LABELS = {
    "homogeneous": "Homogeneous",
    "variable-susceptibility": "Variable susceptibility",
    "variable-infectiousness": "Variable infectiousness",
    "mild-both": "Mild variation in both",
    "strong-both": "Strong variation in both",
    "all-or-none-infectiousness": "All-or-none infectiousness",
    "all-or-none-susceptibility": "All-or-none susceptibility",
    "exponential-period": "Exponential infectious period",
    "custom": "Your own I and S",
}
_LISTED = 4
_READINGS = {"growth": "for an early case", "index": "for the first case"}
_MULTIPLES = {0: "not", 0.5: "half as", 2: "twice as"}


class Source(NamedTuple):
    """Where one figure of a named disease comes from."""

    field: str
    value: float | None
    source: str


def setup_phrases(disease: DiseaseChoice, start: Start, found: Calibration) -> list[str]:
    """For the line under a page's title."""
    strength = _strength(disease, found)
    if _has_published_R0(disease):
        strength += ", from other populations"
    if disease.strength_given not in (None, "T"):
        strength += f" (⟨T⟩ = {found.T:.3g})"
    phrases = [f"{_name(disease)}, {strength}"]
    if disease.immune:
        phrases.append(f"{exact_percent(disease.immune)} immune")
    groups = _groups(disease)
    phrases += groups if len(groups) <= _LISTED else [f"{len(groups)} groups with their own risk or immunity"]
    return [*phrases, introductions_words(start)]


def cautions(disease: DiseaseChoice, found: Calibration, ignoring_weights: list[str]) -> list[str]:
    texts = list(found.cautions)
    if ignoring_weights:
        names = in_words([SCENARIO_LABELS[name] for name in ignoring_weights])
        verb = "ignores" if len(ignoring_weights) == 1 else "ignore"
        texts.append(f"{names} {verb} the contacts' weights.")
    groups = parse_groups(disease.groups).values()
    factors = {factor for group in groups for factor in (group.susceptibility, group.infectiousness)}
    if isinstance(disease.scenario(), AllOrNone) and factors - {0, 1}:
        texts.append("An all-or-none scenario ignores the groups' factors, other than 0.")
    return texts


def method(disease: DiseaseChoice, start: Start, found: Calibration) -> str:
    """For a paper's methods."""
    strength = _strength(disease, found)
    if disease.strength_given is None:
        strength += ", an arbitrary value above the unclustered threshold"
    elif disease.strength_given != "T":
        strength += f", which gives a mean transmissibility of {found.T:.3g}"
    sentences = [f"{_name(disease)} was modelled with {strength}."]
    if found.low is not None:
        sentences.append(f"Its range was ⟨T⟩ = {found.low:.3g} to {found.high:.3g}.")
    if _has_published_R0(disease):
        sentences.append(f"That R₀ comes from other populations ({PRESETS[disease.name].R0.source}).")
    sentences.append(course_words(disease, "were"))
    if found.extra_shape:
        sentences.append(
            f"Infectiousness was multiplied by a gamma variable of shape {found.extra_shape:.2g},"
            f" solved for an offspring dispersion of k = {disease.offspring_k:g}."
        )
    if disease.immune:
        sentences.append(
            f"Each person was immune beforehand with a chance of {exact_percent(disease.immune)}."
        )
    if groups := _groups(disease):
        sentences.append(f"Groups differed: {'; '.join(groups)}.")
    sentences.append(f"Each outbreak {'was' if start.ids else 'began with'} {introductions_words(start)}.")
    return " ".join(sentences)


def course_words(disease: DiseaseChoice, verb: str = "are") -> str:
    _, shape = period_apart(disease.scenario(), disease.course)
    infectious = f"infectious for {_period(disease.days, shape)}"
    if not disease.latent:
        return f"Cases {verb} {infectious}."
    return f"Cases {verb} latent for {_period(disease.latent, disease.shape)} and then {infectious}."


def preset_sources(disease: DiseaseChoice) -> list[Source]:
    if disease.name not in PRESETS:
        return []
    sources, edited = [], _edited(disease)
    for field, figure in PRESETS[disease.name].figures.items():
        source = f"Assumption: {figure.source}" if figure.assumed else figure.source
        sources.append(Source(field, getattr(disease, field), "Your own" if field in edited else source))
    return sources


def _name(disease: DiseaseChoice) -> str:
    if preset := PRESETS.get(disease.name):
        return f"{preset.name} (edited)" if set(_edited(disease)) - set(SYMPTOM_FIELDS) else preset.name
    if disease.strength_given:
        return "An unnamed disease"
    return "A strong example disease" if disease.name == "strong-example" else "An example disease"


def symptom_words(disease: DiseaseChoice) -> str:
    who = (
        "Every case shows"
        if disease.symptomatic == 1
        else f"{exact_percent(disease.symptomatic)} of cases show"
    )
    rest = "" if disease.symptomatic == 1 else " The rest are asymptomatic, and as infectious."
    return f"{who} symptoms, {symptom_onset_words(disease)}.{rest}"


def symptom_onset_words(disease: DiseaseChoice) -> str:
    when = f"{counted(disease.presymptomatic, 'day')} after" if disease.presymptomatic else "on"
    return f"{when} becoming infectious"


def introductions_words(start: Start) -> str:
    where = "at random" if start.group is None else f"among {start.group}"
    first = f"{_exactly(start.cases, 'introduction')} {where}"
    if start.ids:
        whom = ", ".join(start.ids) if len(start.ids) <= _LISTED else f"{len(start.ids)} named people"
        first = f"brought in by {whom}"
    if not start.is_a_term:
        return first
    length = _exactly(start.weeks or 0, "week")
    if not start.per_week:
        return f"{first}, followed for {length}"
    if not start.cases:
        return f"{_exactly(start.per_week, 'introduction')} a week {where}, for {length}"
    return f"{first}, then {start.per_week:g} a week for {length}"


def _exactly(count: float, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,.10g} {noun}s"


def _edited(disease: DiseaseChoice) -> list[str]:
    figures = PRESETS[disease.name].figures
    return [field for field, figure in figures.items() if getattr(disease, field) != figure.value]


def _has_published_R0(disease: DiseaseChoice) -> bool:
    return disease.name in PRESETS and "R0" not in _edited(disease)


def _strength(disease: DiseaseChoice, found: Calibration) -> str:
    if disease.R0 is not None:
        return f"R₀ = {disease.R0:g} {_READINGS[found.R0_of]}"
    if disease.attack_rate is not None:
        where = "within groups" if disease.attack_setting is None else f"in {disease.attack_setting}"
        return f"an attack rate of {exact_percent(disease.attack_rate)} {where}"
    if disease.hourly is not None:
        return f"a chance of {exact_percent(disease.hourly)} for each hour together"
    if disease.final_size is not None:
        share = "" if disease.seen == 1 else f", as {exact_percent(disease.seen)} of all"
        return f"a fit to an outbreak of {_exactly(disease.final_size, 'case')}{share}"
    return f"⟨T⟩ = {found.T:.3g}"


def _groups(disease: DiseaseChoice) -> list[str]:
    differences = {name: _differences(group) for name, group in parse_groups(disease.groups).items()}
    return [f"{name} {' and '.join(phrases)}" for name, phrases in differences.items() if phrases]


def _differences(group: Group) -> list[str]:
    phrases = []
    for quality, factor in (("susceptible", group.susceptibility), ("infectious", group.infectiousness)):
        if factor != 1:
            multiple = _MULTIPLES.get(factor, f"{factor:g} times as")
            phrases.append(f"{multiple} {quality}")
    if group.immune is not None:
        phrases.append(f"{exact_percent(group.immune)} immune")
    return phrases


def _period(days: float, shape: float | None) -> str:
    length = "1 day" if days == 1 else f"{days:g} days"
    if shape is None:
        return length
    distribution = "exponential" if shape == 1 else f"gamma, shape {shape:g}"
    return f"{length} on average ({distribution})"
