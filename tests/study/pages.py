"""What a page shows for a study, without a browser."""

from dataclasses import dataclass
from importlib import import_module

from hypothesis import strategies as st

from clusterepi.study.catalogue import parse_study
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.web.blocks import Chart, Note, Table, Tiles, laid_flat
from clusterepi.web.takeaways.methods import cautions


@dataclass
class Page:
    blocks: list
    result: object

    @property
    def tables(self):
        return self.result.tables

    def notes(self, *kinds):
        notes = (block for block in self.blocks if isinstance(block, Note))
        return " ".join(note.text for note in notes if note.kind in kinds or not kinds)

    @property
    def answer(self):
        return self.notes("answer")

    def card(self, name):
        return next(each for each in self.blocks if isinstance(each, Chart | Table) and each.name == name)

    def tile(self, label):
        tiles = (tile for block in self.blocks if isinstance(block, Tiles) for tile in block.tiles)
        return next(tile for tile in tiles if tile.label.startswith(label))


def shown(analysis="explore", file=None, attributes=None, **fields):
    study = parse_study({"analysis": analysis, **({"network": "upload"} if file else {}), **fields})
    return page_of(study, answer(study, Run(file=file, attributes=attributes)))


def page_of(study, result):
    """The result goes through JSON, as it does on its way from a job."""
    result = type(result).from_json(result.to_json())
    present = import_module(f"clusterepi.web.views.{study.analysis}.layout").present
    blocks = [*cautions(result), *present(study, result)]
    return Page(list(laid_flat(blocks)), result)


def ward_studies():
    """Fields of studies on the synthetic ward, with groups, immunity, introductions and timing."""
    introductions = st.sampled_from(
        [{}, {"start_cases": 3}, {"start_group": "Nurses"}, {"start_ids": "Patients-2, Doctors-1"}]
    )
    others = st.fixed_dictionaries(
        {
            "network": st.just("ward"),
            "disease": st.just("example"),
            "T": st.sampled_from([0.04, 0.07]),
            "groups": st.sampled_from(["Patients:2::", "Nurses:1:2:20%", ""]),
            "immune": st.sampled_from([0.25, 0]),
            "timing": st.sampled_from(["recorded", "summed"]),
            "days": st.sampled_from([1, 5]),
            "line": st.sampled_from(["", 12]),
        }
    )
    return st.builds(lambda first, second: first | second, others, introductions)
