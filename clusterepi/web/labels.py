"""Names as the pages write them."""

R0, R01, R0R = "R₀", "R₀,₁", "R₀,ᵣ"
T_LABEL = "Mean transmissibility ⟨T⟩"
R01_LABEL = f"Early growth ({R01})"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def rank_ratio(rank: int) -> str:
    """
    >>> rank_ratio(2)
    'R₀,₂'
    """
    return f"{R0},{str(rank).translate(_SUBSCRIPTS)}"


SHARE_AXES = {"P": "Chance of an epidemic", "A": "Attack rate (share infected)"}
SIZE_LABEL = "Attack rate (A)"
