"""Words for P, A and R0,1 at one ⟨T⟩, whose errors come from few samples."""

from clusterepi.study.description import Study
from clusterepi.web.views.wording import A_LABEL, P_LABEL, R01_LABEL, SCENARIO_LABELS, number

LABELS = {"P": P_LABEL, "A": A_LABEL, "R01": R01_LABEL}
SYMBOLS = {"P": "P", "A": "A", "R01": "R0,1"}
TERMS = {"P": "probability", "A": "attack-rate", "R01": "rank-ratio"}
PREDICTED = {"P": "P_unclustered", "A": "A_unclustered", "R01": "R0_unclustered"}


def signed(change: float) -> str:
    """
    >>> signed(0.25), signed(-0.0312), signed(0)
    ('+0.250', '−0.031', '0')
    """
    return "0" if abs(change) < 1e-7 else "+" * int(change > 0) + number(change)


def point_title(study: Study, T: float) -> str:
    source = "" if study.R0 is None else f", which gives R0,1 = {study.R0:g}"
    return f"{SCENARIO_LABELS[study.scenarios[0]]}, at ⟨T⟩ = {T:.4g}{source}"
