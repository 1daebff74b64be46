"""A result as one HTML file that opens with no network."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import dash
import jinja2
import pandas as pd
from markupsafe import Markup
from pandas.api.types import is_numeric_dtype
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from clusterepi.study.formats import Source, to_python
from clusterepi.study.result import Result
from clusterepi.study.study import Study
from clusterepi.web.account import account_blocks
from clusterepi.web.blocks import Ask, Block, Chart, Choice, Note, laid_flat
from clusterepi.web.charts.style import GRAPH_CONFIG, key_to_marks
from clusterepi.web.study_page import StudyPage
from clusterepi.web.takeaways.methods import cautions, methods_paragraph
from clusterepi.web.takeaways.settings import settings_in_words

_TEMPLATES = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)


def report_html(page: StudyPage, study: Study, result: Result, files: Mapping[str, Source]) -> str:
    blocks = list(_still([*cautions(result), *page.present(study, result)]))
    account = result.network.account if result.network and study.analysis != "network" else None
    figures = [block.figure for block in blocks if isinstance(block, Chart)]
    return _TEMPLATES.get_template("report.html").render(
        page=page,
        methods=methods_paragraph(page, study, result),
        setup=result.setup,
        network=result.network,
        files=files.values(),
        blocks=blocks,
        reading=account_blocks(account) if account else [],
        settings=settings_in_words(page, study, result),
        python=to_python(study, next(iter(result.tables)), files),
        key=key_to_marks,
        kind=lambda block: type(block).__name__,
        cell=_cell,
        column_classes=lambda frame: ["" if is_numeric_dtype(kind) else "text" for kind in frame.dtypes],
        style=Markup((Path(dash.get_app().config.assets_folder) / "results.css").read_text(encoding="utf-8")),
        plotly=Markup(get_plotlyjs()),
        charts=Markup(to_json_plotly({"figures": figures, "config": GRAPH_CONFIG})),  # It escapes < and /.
    )


def _cell(value: object) -> object:
    if pd.isna(value):
        return ""
    return f"{value:.5g}" if isinstance(value, float) else value


def _still(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in laid_flat(blocks):
        match block:
            case Ask():
                yield Note(f"{block.before} {block.value:,} {block.after} {block.answer}", "answer")
            case Choice():
                pass
            case _:
                yield block
