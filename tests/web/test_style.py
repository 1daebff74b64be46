import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from clusterepi.web.charts.style import BLUE, GROUP_PALETTE, figure, group_colours, label_ends, line


@given(st.lists(st.text(max_size=4), unique=True, max_size=30))
def test_a_group_keeps_its_colour_in_any_order_and_few_groups_share_none(names):
    colours = group_colours(names)
    assert colours == group_colours(reversed(names))
    assert len(set(colours.values())) == min(len(names), len(GROUP_PALETTE))


@given(st.lists(st.floats(0, 1), min_size=1, max_size=10))
def test_end_labels_keep_their_order_apart_and_inside_the_axis(ends):
    traces = [line([0, 1], [0, end], str(number), BLUE) for number, end in enumerate(ends)]
    labels = label_ends(figure(traces, "x", "y", y={"range": [0, 1]}), rows=10)["layout"]["annotations"]
    places = [label["y"] for label in labels]
    assert [ends[int(label["text"].split()[-1])] for label in labels] == sorted(ends)
    assert np.all(np.diff(places) > 0.1 - 1e-9)
    assert -1e-9 <= places[0] <= places[-1] <= 1 + 1e-9
    assert not any(trace["showlegend"] for trace in traces)
