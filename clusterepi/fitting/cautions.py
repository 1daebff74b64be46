"""When the data cannot tell."""

import numpy as np

from clusterepi.fitting.model import FEW_CASES, FittedModel
from clusterepi.wording import exact_percent

_USUAL_STRETCH = (0.5, 2)
_AT_ONCE = 0.8  # The share of cases that, within one generation of each other, suggests a point source.
_STILL_BUSY = 0.25  # The share of cases in the last generation that suggests an outbreak under way.


def about_the_size(model: FittedModel, cases: int, has_dates: bool = False) -> list[str]:
    found = []
    if cases <= FEW_CASES:
        found.append(f"Too few cases: from {cases}, only the upper end of the interval means anything.")
    if cases >= model.seen * (model.network.n - model.immune_shares.sum()) - 0.5:
        if has_dates:
            found.append("Everyone seems to have been infected, so the upper end rests on the dates alone.")
        else:
            found.append("Everyone seems to have been infected, so only the lower end means anything.")
    if model.seen > model.course.symptomatic:
        found.append(
            f"The fit takes {exact_percent(model.seen)} of cases as seen, but only"
            f" {exact_percent(model.course.symptomatic)} show symptoms. Unless tests found the rest,"
            " lower the share seen, or the transmissibility comes out too low."
        )
    return found


def about_the_dates(
    model: FittedModel, onset_days: np.ndarray, is_over: bool, stretch: float, converged: bool
) -> list[str]:
    days = np.sort(onset_days[np.isfinite(onset_days)])
    generation = model.course.latent + model.course.infectious / 2
    found = about_the_size(model, len(days), has_dates=True)
    within_a_generation = np.searchsorted(days, days + generation) - np.arange(len(days))
    is_abrupt = len(days) > FEW_CASES and days[-1] < 2 * generation
    if stretch < _USUAL_STRETCH[0] or (is_abrupt and within_a_generation.max() >= _AT_ONCE * len(days)):
        found.append(
            "The cases came faster than these periods allow. A point source, such as a meal, is fitted as"
            " very fast spread, and then the transmissibility means nothing."
        )
    elif stretch > _USUAL_STRETCH[1]:
        found.append(f"The dates need periods {stretch:.1f} times as long as those given. Check the disease.")
    elif is_over and len(days) > FEW_CASES and np.mean(days > days[-1] - generation) > _STILL_BUSY:
        found.append(
            "The outbreak is taken as over, yet many cases came at its end. If it goes on, give now."
        )
    if not converged:
        found.append(
            "The fit's two chains have not converged, though lengthened, so its intervals are unreliable."
        )
    return found
