"""The disease, the immunity and the introductions of a study, in words."""

from typing import Any

from clusterepi.disease.course import period_apart
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import AllOrNone, Group
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.settling import Settled
from clusterepi.study.typed import parse_groups, parse_names

_LISTED = 4
_READINGS = {"growth": "for an early case", "index": "for the first case"}


def setup_phrases(choice: DiseaseChoice, found: Settled) -> list[str]:
    """For the line under a page's title."""
    strength = _strength(choice, found)
    if choice.disease in PRESETS and "R0" not in _edited(choice):
        strength += ", from other populations"
    if not strength.startswith("⟨T⟩"):
        strength += f" (⟨T⟩ = {found.T:.3g})"
    groups = _groups(choice)
    if len(groups) > _LISTED:
        groups = [f"{len(groups)} groups with their own risk or immunity"]
    immune = [f"{_percent(choice.immune)} immune"] * bool(choice.immune)
    return [f"{disease_name(choice)}, {strength}", *immune, *groups, introductions(choice)]


def disease_name(choice: DiseaseChoice) -> str:
    if choice.disease in PRESETS:
        return PRESETS[choice.disease].name + " (edited)" * bool(_edited(choice))
    return (
        "An unnamed disease"
        if choice.strength_given
        else "A strong example disease"
        if choice.disease == "strong-example"
        else "An example disease"
    )


def introductions(choice: DiseaseChoice) -> str:
    if ids := parse_names(choice.start_ids):
        return f"brought in by {', '.join(ids) if len(ids) <= _LISTED else f'{len(ids)} named people'}"
    count = "1 introduction" if choice.start_cases == 1 else f"{choice.start_cases:,} introductions"
    return f"{count} {'at random' if choice.start_group is None else f'among {choice.start_group}'}"


def disease_cautions(choice: DiseaseChoice, found: Settled) -> list[str]:
    ignored = isinstance(choice.plain_scenario(), AllOrNone) and any(
        {group.susceptibility, group.infectiousness} - {0, 1}
        for group in parse_groups(choice.groups).values()
    )
    return found.cautions + ["An all-or-none scenario ignores the groups' factors, other than 0."] * ignored


def disease_method(choice: DiseaseChoice, found: Settled) -> str:
    """For a paper's methods."""
    strength = _strength(choice, found)
    if choice.strength_given is None:
        strength += ", an arbitrary value above the unclustered threshold"
    elif choice.strength_given != "T":
        strength += f", which gives a mean transmissibility of {found.T:.3g}"
    sentences = [f"{disease_name(choice)} was modelled with {strength}."]
    if found.low is not None:
        sentences.append(f"Its range was ⟨T⟩ = {found.low:.3g} to {found.high:.3g}.")
    if choice.disease in PRESETS and "R0" not in _edited(choice):
        sentences.append(f"That R₀ comes from other populations ({PRESETS[choice.disease].R0.source}).")
    sentences.append(course_words(choice, "were"))
    if found.extra_shape:
        sentences.append(
            f"Infectiousness was multiplied by a gamma variable of shape {found.extra_shape:.2g},"
            f" solved for an offspring dispersion of k = {choice.offspring_k:g}."
        )
    if choice.immune:
        sentences.append(f"Each person was immune beforehand with a chance of {_percent(choice.immune)}.")
    if groups := _groups(choice):
        sentences.append(f"Groups differed: {'; '.join(groups)}.")
    return " ".join(sentences)


def course_words(choice: DiseaseChoice, verb: str = "are") -> str:
    shape = period_apart(choice.plain_scenario(), choice.course())[1]
    infectious = f"infectious for {_days(choice.days)}{_spread(shape)}"
    if not choice.latent:
        return f"Cases {verb} {infectious}."
    return f"Cases {verb} latent for {_days(choice.latent)}{_spread(choice.shape)} and then {infectious}."


def preset_sources(choice: DiseaseChoice) -> list[dict[str, Any]]:
    """A row for each figure of a named disease: its field, its value, and where it comes from."""
    if choice.disease not in PRESETS:
        return []
    edited = _edited(choice)
    return [
        {
            "field": name,
            "value": getattr(choice, name),
            "source": "Your own" if name in edited else "Assumption: " * figure.assumed + figure.source,
        }
        for name, figure in PRESETS[choice.disease].figures.items()
    ]


def _edited(choice: DiseaseChoice) -> list[str]:
    figures = PRESETS[choice.disease].figures
    return [name for name, figure in figures.items() if getattr(choice, name) != figure.value]


def _strength(choice: DiseaseChoice, found: Settled) -> str:
    if choice.R0 is not None:
        return f"R₀ = {choice.R0:g} {_READINGS[found.R0_of]}"
    if choice.attack_rate is not None:
        where = "within groups" if choice.attack_setting is None else f"in {choice.attack_setting}"
        return f"an attack rate of {_percent(choice.attack_rate)} {where}"
    if choice.hourly is not None:
        return f"a chance of {_percent(choice.hourly)} for each hour together"
    return f"⟨T⟩ = {found.T:.3g}"


def _groups(choice: DiseaseChoice) -> list[str]:
    def words(group: Group) -> str:
        factors = {"susceptible": group.susceptibility, "infectious": group.infectiousness}
        parts = [f"{_times(factor)} {name}" for name, factor in factors.items() if factor != 1]
        return " and ".join(parts + [f"{_percent(group.immune or 0)} immune"] * (group.immune is not None))

    return [f"{name} {text}" for name, group in parse_groups(choice.groups).items() if (text := words(group))]


def _times(factor: float) -> str:
    return {0: "not", 0.5: "half as", 2: "twice as"}.get(factor, f"{factor:g} times as")


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def _spread(shape: float | None) -> str:
    if shape is None:
        return ""
    return " on average (exponential)" if shape == 1 else f" on average (gamma, shape {shape:g})"


def _days(days: float) -> str:
    return f"{days:g} day{'s' * (days != 1)}"
