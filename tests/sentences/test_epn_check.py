"""Each verdict on ranks, sizes and one percolation network, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.web.views.outbreaks import epn_check_text as sentences
from clusterepi.web.views.outbreaks.text import sizes_reading


def sizes(size, outbreaks):
    """So many of 2,000 outbreaks have this size, and the rest one case. The line is at 40."""
    table = pd.DataFrame({"size": [1, size], "stand_for": [2000 - outbreaks, outbreaks]})
    return sizes_reading(table, 40)


def ratios(*ranks):
    return sentences.ratios_reading(pd.DataFrame(ranks, columns=["cases", "cumulative", "ratio"]), 1.75)


def course(*last_ranks, epidemic=True, last_ratio=0):
    rows = [
        {"outbreak": outbreak, "rank": rank, "ratio": ratio, "epidemic": epidemic}
        for outbreak, last in enumerate(last_ranks)
        for rank, ratio in ((0, 2), (last, last_ratio if outbreak == 0 else 0))
    ]
    return sentences.course_reading(pd.DataFrame(rows), 40)


def check(simulated, error=0.03, no_giant=False):
    row = {"T": 0.2, "P": simulated, "P_se": error, "P_epn": 0.5, "P_epn_se": 0.04, "no_giant": no_giant}
    return sentences.check_reading("P", pd.Series(row))


@pytest.mark.parametrize(
    ("size", "outbreaks", "opening", "verdict"),
    [
        (20, 600, "30% of outbreaks", "depends on where that is set"),
        (79, 42, "2.1% of outbreaks", "depends on where that is set"),
        (40, 40, "Few outbreaks", "hardly matters"),
        (19, 600, "No outbreaks", "hardly matters"),
        (80, 600, "No outbreaks", "hardly matters"),
    ],
)
def test_the_threshold_matters_when_outbreaks_end_near_it(size, outbreaks, opening, verdict):
    reading = sizes(size, outbreaks)
    assert reading.startswith(f"{opening} end within a factor of two of the major-outbreak threshold (40 ")
    assert verdict in reading


def test_the_median_ratio_is_of_large_and_early_generations_alone():
    too_few, too_late = (29, 0.01, 9), (100, 0.05, 9)
    reading = ratios(too_few, (30, 0.02, 1.5), (45, 0.03, 1.6), (70, 0.049, 2.3), too_late)
    assert reading.startswith("With 30 cases or more")
    assert reading.endswith("the median ratio is 1.60, beside an exact R₀,₁ of 1.75.")
    assert ratios(too_few, too_late).startswith("No generation has 30 cases before 5% are infected")
    assert ratios(too_few).endswith("Its exact early value, R₀,₁, is 1.75.")


def test_the_lines_are_epidemics_or_only_the_largest_outbreaks():
    assert course(5).startswith("Each line is one simulated outbreak of 40 cases or more.")
    assert course(5, epidemic=False).startswith(
        "None of these outbreaks reached 40 cases. They are the largest"
    )


def test_outbreaks_end_together_or_apart_or_go_on():
    assert course(5, 5).endswith("They end at generation 5.")
    assert course(9, 5, 7).endswith("They end between generations 5 and 9.")
    assert "Some go on beyond generation 200" in course(200, 5, last_ratio=1.1)


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({"simulated": 0.59}, "and agrees with these simulations"),
        ({"simulated": 0.41}, "and agrees with these simulations"),
        ({"simulated": 0.6}, "further from these simulations than chance explains"),
        ({"simulated": 0.4}, "further from these simulations than chance explains"),
        ({"simulated": 0.5, "error": 0.035}, "too uncertain"),
        ({"simulated": 0.5, "error": math.nan}, "too uncertain"),
        ({"simulated": 0.5, "no_giant": True}, "no giant component"),
    ],
)
def test_a_percolation_network_agrees_only_within_a_telling_margin(given, verdict):
    reading = check(**given)
    assert reading.startswith("At ⟨T⟩ = 0.2, one percolation network gives 50% ± 8%")
    assert verdict in reading


def test_without_an_epidemic_there_is_no_size_to_check():
    assert "none of these simulations was an epidemic" in check(math.nan)
