"""Where a network cannot do what a strategy asks: errors beforehand, and cautions afterwards."""

import pandas as pd

from clusterepi.disease.interventions import removable_arcs
from clusterepi.disease.measures import MEASURES, PARAMETERS, removal_place
from clusterepi.disease.membership import grouping_of, members
from clusterepi.disease.parameters import Names
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import FieldError, InputError
from clusterepi.network.graph import Network
from clusterepi.study.questions.interventions.question import InterventionsQuestion
from clusterepi.wording import percent

_NOTICEABLE_SHORTFALL = 1e-3  # As a share of all contacts.


def check_strategies(question: InterventionsQuestion, network: Network) -> None:
    """Raises `FieldError`, which a page shows beside the field."""
    for title, (slot, choice) in question.compared().items():
        if any(MEASURES[name].needs_groups for name in choice.chosen):
            grouping_of(network, f"{slot}_measures")
        for name, value in choice.in_use().items():
            match PARAMETERS[name]:
                case Names(of_groups=True) if value:
                    members(network, value, f"{slot}_{name}")
                case Names(of_groups=False):
                    _check_settings(network, value, title, f"{slot}_{name}")


def strategy_cautions(question: InterventionsQuestion, comparison: pd.DataFrame, contacts: int) -> list[str]:
    cautions = []
    for row, (name, (_, choice)) in enumerate(question.compared().items(), start=1):
        strategy = choice.strategy(weights_are_times=True)
        removed = comparison.contacts_removed[row] / max(contacts, 1)
        if removed < strategy.removed - _NOTICEABLE_SHORTFALL:
            cautions.append(
                f"{name} asks for {percent(strategy.removed)} of all contacts, but only {percent(removed)}"
                f" can be removed {removal_place(strategy)}. Only those are removed, so the measure is"
                " weaker than you set it."
            )
        unset = [MEASURES[each] for each in choice.chosen if each not in strategy.measures]
        cautions += [f"{name} {measure.if_unset}" for measure in unset if measure.if_unset]
    return cautions


def _check_settings(network: Network, names: list[str], title: str, field: str) -> None:
    if not names:
        known = ", ".join(network.setting_names) or "none, so choose inside or outside clusters"
        message = f"Name the settings for {title.lower()}. This network has {known}."
        raise FieldError(message, field)
    try:
        removable_arcs(Strategy(settings=names), network)
    except InputError as error:
        raise FieldError(str(error), field) from None
