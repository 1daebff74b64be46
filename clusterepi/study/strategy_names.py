"""Strategies by name."""

from clusterepi.disease.interventions import Strategy
from clusterepi.wording import counted, in_words


def strategy_title(strategy: Strategy, swept: str | None = None) -> str:
    """With `swept`, that measure's coverage is left open.

    >>> strategy_title(Strategy(vaccinated=0.8, efficacy=0.6, among=("nurses",), cohorting=1))
    'Vaccinate 80% of nurses (60% effective) and keep groups apart'
    >>> strategy_title(Strategy(traced=0.5), "traced")
    'Trace cases'
    """

    def share(measure: str, before: str = "", after: str = "") -> str:
        return "" if measure == swept else f"{before}{_share(getattr(strategy, measure))}{after}"

    among = _listed(strategy.among)
    whom = share("vaccinated", after=" of ") + (among or "people")
    if strategy.vaccinated == 1 and swept != "vaccinated":
        whom = f"all {among}" if among else "everyone"
    details = ["most contacts first"] * (strategy.priority == "degree")
    if strategy.efficacy < 1:
        details.append(
            f"{_share(strategy.efficacy)} effective" + ", all or nothing" * (strategy.vaccine != "leaky")
        )
    elif swept != "vaccinated":
        details.append("fully effective")
    delay = counted(strategy.isolation_delay, "day")
    phrases = {
        "vaccinated": f"vaccinate {whom}" + f" ({', '.join(details)})" * bool(details),
        "traced": f"trace {share('traced', after=' of ')}cases" + f" among {among}" * bool(among),
        "reduction": f"cut each contact's risk{share('reduction', ' by ')}",
        "removed": f"remove {share('removed', after=' of ')}contacts {place_of(strategy)}",
        "dose_reduction": f"cut the dose{share('dose_reduction', ' by ')}, as masks do",
        "cohorting": "keep groups apart"
        if strategy.cohorting == 1 or swept == "cohorting"
        else f"end {_share(strategy.cohorting)} of contacts between groups",
        "isolated": f"isolate {share('isolated', after=' of ')}cases after {delay}",
        "closed": f"close {_listed(strategy.closed)}",
        "close_at": (
            f"close a group for {counted(strategy.close_days, 'day')} at"
            f" {counted(strategy.close_at or 0, 'case')}"
        ),
    }
    text = (
        in_words([phrase for name, phrase in phrases.items() if name in (*strategy.measures, swept)])
        or "do nothing"
    )
    return text[0].upper() + text[1:]


def place_of(strategy: Strategy) -> str:
    if strategy.settings:
        return f"from {_listed(strategy.settings)}"
    return "at random" if strategy.where == "anywhere" else f"{strategy.where} clusters"


def _share(value: float) -> str:
    return f"{100 * value:.3g}%"


def _listed(names: tuple[str, ...]) -> str:
    return in_words(names) if len(names) <= 4 else f"{len(names)} groups"
