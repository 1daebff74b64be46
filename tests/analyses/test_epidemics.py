"""What is read from epidemics whose every case is written out by hand."""

import numpy as np
import pytest
from scipy import stats

from clusterepi.analyses.curves import Epidemics, follow_epidemics
from clusterepi.disease.course import Course
from clusterepi.disease.start import Start
from clusterepi.network.graph import Network
from clusterepi.simulation.engine import Simulator

PATH = Network.from_edges(range(7), range(1, 8))
NAMES = ("staff", "patients")
GROUPS = np.array([0, 1, 1, 1, 0, 1, 1, 1])
# Rows: the person, the infector's row, and the days of infection, onset and recovery.
FAN = np.array([(0, -1, 0, 1, 5), (1, 0, 2, 3, 7), (2, 0, 3, 4.5, 6), (3, 1, 6.5, 7, 9)])
CHAIN = np.array([(5, -1, 0, 1, 3), (4, 0, 2, 3, 6), (6, 1, 4, 5, 8), (7, 2, 7, 8, 9), (1, 2, 7.5, 10, 12)])


def written_out(*batches, line=4, introductions=1, whole_days=False):
    like = Simulator.of(PATH, 1, course=Course()).in_days(np.ones(1, np.uint64), keep=True)
    made = []
    for batch in batches:
        rows = np.concatenate(batch)
        fields = {
            "sizes": [*map(len, batch)],
            "cases": rows[:, 0],
            "sources": rows[:, 1],
            "times": rows[:, 2:],
        }
        typed = {name: np.array(each, getattr(like, name).dtype) for name, each in fields.items()}
        made.append(type(like)(**vars(like) | typed))
    return Epidemics(made, line, introductions, whole_days)


def slowed(epidemic, factor):
    return epidemic * [1, 1, factor, factor, factor]


def test_flows_go_from_the_infector_to_the_infected():
    flows = written_out([FAN, CHAIN], [FAN]).flows(GROUPS, NAMES).set_index(["source", "target"])
    counted = {
        ("staff", "staff"): [0, 0, 0],
        ("staff", "patients"): [2, 1, 2],
        ("patients", "staff"): [0, 1, 0],
        ("patients", "patients"): [1, 2, 1],
    }
    for pair, counts in counted.items():
        assert flows.infections[pair] == pytest.approx(np.mean(counts))
        assert flows.infections_se[pair] == pytest.approx(stats.sem(counts))


def test_along_a_path_infection_flows_away_from_the_first_case():
    simulator = Simulator.of(PATH, 1, start=Start(ids=[0]), course=Course())
    flows = follow_epidemics(simulator, 3).flows(np.repeat([0, 1], [3, 5]), NAMES)
    assert flows.set_index(["source", "target"]).infections.to_dict() == {
        ("staff", "staff"): 2,
        ("staff", "patients"): 1,
        ("patients", "staff"): 0,
        ("patients", "patients"): 4,
    }


def test_peaks_and_pace_are_counted_by_hand():
    peaks = written_out([FAN, CHAIN]).peaks
    assert peaks["size"].tolist() == [4, 5]
    assert peaks.peak_prevalence.tolist() == [3, 2]
    assert peaks.peak_day.tolist() == [4.5, 5]
    assert peaks.last_day.tolist() == [9, 12]
    assert peaks.generation_days.tolist() == pytest.approx([(2 + 3 + 4.5) / 3, (2 + 2 + 3 + 3.5) / 4])
    assert peaks.doubling_days.tolist() == [6.5 - 2, 7 - 2]
    assert peaks.line_day.tolist() == [6.5, 7]


def test_doubling_is_scaled_to_an_odd_line_and_unknown_when_introductions_fill_half_of_it():
    assert written_out([CHAIN], line=5).peaks.doubling_days[0] == pytest.approx((7.5 - 4) / np.log2(5 / 3))
    assert written_out([CHAIN], line=4, introductions=2).peaks.doubling_days.isna().all()


@pytest.mark.parametrize("aligned", [False, True])
@pytest.mark.parametrize("whole_days", [False, True])
def test_curves_are_the_mean_and_the_middle_90_percent_of_each_groups_counts(aligned, whole_days):
    each = [slowed([FAN, CHAIN][place % 2], 1.0137 + place / 7.3) for place in range(21)]
    table = written_out(each[:8], each[8:], whole_days=whole_days).curves(aligned, GROUPS, NAMES)
    crossings = np.array([epidemic[3, 2] for epidemic in each])
    shifts = crossings.mean() - crossings if aligned else np.zeros(21)
    for code, name in enumerate(NAMES):
        rows = table[table.group == name]
        days = rows.day.to_numpy()[:, None]
        step = days[1, 0] - days[0, 0]
        assert days[0, 0] == pytest.approx(step / 2)
        assert (step == 1) == whole_days
        counts = {"incidence": [], "prevalence": [], "cumulative": []}
        for epidemic, shift in zip(each, shifts, strict=True):
            infected, onset, recovered = epidemic[GROUPS[epidemic[:, 0].astype(int)] == code, 2:].T + shift
            assert recovered.max() < days.max() + step / 2
            within = (days - step / 2 <= infected) & (infected < days + step / 2)
            counts["incidence"].append(within.sum(axis=1) / step)
            counts["prevalence"].append(((onset < days) & (days <= recovered)).sum(axis=1))
            counts["cumulative"].append((infected < days).sum(axis=1))
        for curve, values in counts.items():
            ordered = np.sort(values, axis=0)
            assert rows[curve].to_numpy() == pytest.approx(ordered.mean(axis=0))
            assert rows[f"{curve}_se"].to_numpy() == pytest.approx(stats.sem(ordered))
            # Of 21 values, the second and the twentieth are the 5th and 95th percentiles.
            assert rows[f"{curve}_low"].to_numpy() == pytest.approx(ordered[1])
            assert rows[f"{curve}_high"].to_numpy() == pytest.approx(ordered[19])


def test_an_error_needs_two_epidemics():
    assert written_out([FAN]).curves().cumulative_se.isna().all()
    assert written_out([FAN, CHAIN]).curves().cumulative_se.iloc[-1] == pytest.approx(0.5)


def test_an_outbreak_that_ends_on_the_line_is_an_epidemic():
    network = Network.from_edges([0, 1, 2, 3, 5, 6], [1, 2, 3, 4, 6, 7])
    epidemics = follow_epidemics(Simulator.of(network, 1, course=Course()), 60, most=7)
    assert epidemics.line == 5
    assert epidemics.peaks["size"].tolist() == [5] * 7
