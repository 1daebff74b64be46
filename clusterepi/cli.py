"""The `clusterepi` command.

Only click is imported until a command runs, so that help comes at once. Help is ASCII, for any pipe.
"""

import json
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterepi.version import __version__

if TYPE_CHECKING:
    from clusterepi.study.networks import NetworkFacts
    from clusterepi.study.result import Result
    from clusterepi.study.study import Study

FilePath = click.Path(path_type=Path, dir_okay=False)
READ_HELP = {
    "source": "Column of the first person: a name, or a number from 1. Join columns as house+member.",
    "target": "Column of the second person.",
    "weight": "Column of the weight, or 'none', or 'count' for records per pair.",
    "setting": "Column of the contact's setting, or 'none'.",
    "header": "Whether the first row names the columns: yes or no.",
    "merge": "How repeated contacts join: auto, sum, mean or max.",
    "sheet": "A workbook's sheet, or an archive's member. Join several as 1+2, or 'all'.",
    "filter": "Rows to keep, such as 'distance < 10'.",
    "population": "People in all, counting those with no contacts.",
    "encoding": "Text encoding, such as cp1252.",
    "layout": "edges, matrix, lists or roster.",
    "delimiter": "comma, semicolon, tab, space or pipe.",
    "decimal": "point or comma.",
    "nobody": "Codes that stand for no one, such as 'unknown, 0', or 'none'.",
    "met": "Column of yes and no that says whether the two met, or 'none'.",
    "time": "Column of times, or 'date+hour', 'start, end' or 'none'.",
    "time_unit": "Unit of times that are plain numbers, such as seconds or '5 min'.",
    "weight_unit": "Time together that a weight of 1 stands for, such as minutes, or 'none'.",
    "group": "Attribute that divides people into groups, or 'none'.",
    "bands": "Where to cut that attribute, if it is a number: '18, 65'.",
    "attributes_id": "Column of ids in the table of people.",
    "attributes_sheet": "Sheet or member that holds the table of people.",
    "keep_listed": "Whether people count whom only that table names: yes or no.  [default: yes]",
    "person": "A roster's column of people.",
    "places": "A roster's columns of groups whose members meet: 'household, class'.",
    "meet": "How many others each member meets: 10, or 'class: 10'.  [default: all]",
    "between": "A roster's share of contact between people who share no group, such as 0.1.",
    "attribute_columns": "Columns that describe the people: 'age_1, age_2', or 'none'.",
}


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except ValueError as error:
            from clusterepi.errors import InputError

            if not isinstance(error, InputError):
                raise
            raise _Refusal(str(error)) from None


def _options(*options: Callable) -> Callable:
    def decorate(command: Callable) -> Callable:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_address_options = _options(
    click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on."),
    click.option("--port", default=8050, show_default=True, type=click.IntRange(0, 65535)),
)
_file_options = _options(
    click.option(
        "--attributes", type=FilePath, help="A table of the people: an id, and roles or other traits."
    ),
    *(click.option(f"--{name.replace('_', '-')}", help=text) for name, text in READ_HELP.items()),
    click.option(
        "--degrees", "holds_degrees", is_flag=True, help="FILE holds degrees: build a configuration model."
    ),
    click.option("--setting-weights", help="Factors on the weights of settings: 'household: 5'."),
    click.option("--column", "degree_column", help="With --degrees: the survey's column of degrees."),
    click.option("--people", help="With --degrees: the network's size.  [default: 50000]"),
)


@click.group(
    cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, prog_name="clusterepi")
@_address_options
@click.pass_context
def main(context: click.Context, host: str, port: int) -> None:
    """How likely, large and fast an epidemic is on a contact network. With no command, serve."""
    if context.invoked_subcommand is None:
        context.invoke(serve, host=host, port=port)


@main.command()
@_address_options
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    from clusterepi.web.serve import serve  # Only this command needs Dash.

    serve(host, port)


@main.command()
@click.argument("file", type=FilePath)
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@_file_options
def describe(file: Path, as_json: bool, attributes: Path | None, **options: Any) -> None:
    """Count the people, contacts, triangles and squares in FILE."""
    from dataclasses import asdict

    from clusterepi.network.structure import describe as describe_network
    from clusterepi.study.networks import build_network

    network, facts = build_network(_study_of_file(options, attributes).network, file, attributes)
    _tell(facts, facts.doubts)
    counts = asdict(describe_network(network))
    lines = (
        f"{name:<20}{value:,.6g}" if isinstance(value, float) else f"{name:<20}{value:,}"
        for name, value in counts.items()
    )
    click.echo(json.dumps(counts, indent=2) if as_json else "\n".join(lines))


@main.command()
@click.argument("file", type=FilePath)
@click.option(
    "--scenario", "scenarios", multiple=True, help="A scenario's name. Repeat it to compare several."
)
@click.option(
    "--infectiousness", help="Your own: 'gamma 0.5', or value:share pairs such as '0.1:0.5, 1:0.5'."
)
@click.option("--susceptibility", help="Your own, written the same way.")
@click.option(
    "--T",
    "grid",
    help="Mean transmissibilities, such as 0.05,0.1 or 0:0.3:31.  [default: dense at the threshold]",
)
@click.option("--unweighted", is_flag=True, help="Ignore the weights.")
@click.option("--seed", help="Seed of the random numbers.  [default: 0]")
@click.option("--out", type=FilePath, help="Write the CSV here instead of to standard output.")
@click.option(
    "--report", type=FilePath, help="Write the page's report here, as HTML. A CSV then needs --out."
)
@click.option("--network", "data", type=FilePath, help="With a saved study: the file that it was made from.")
@click.option("--cases", type=FilePath, help="A linelist of ids and onsets. Fit it, and write the estimates.")
@click.option(
    "--set",
    "fields",
    multiple=True,
    metavar="FIELD=VALUE",
    help="Any field of a study, such as disease=measles.",
)
@click.option("--table", help="Which of a study's tables to write.  [default: its first]")
@_file_options
def run(
    file: Path,
    out: Path | None,
    report: Path | None,
    data: Path | None,
    table: str | None,
    attributes: Path | None,
    cases: Path | None,
    **options: Any,
) -> None:
    """Write P, A and R0,r against the mean T as CSV. FILE holds contacts, degrees or a saved study."""
    from clusterepi.study.first_run import compiling_ahead
    from clusterepi.study.run import Run
    from clusterepi.study.running import answer, study_for
    from clusterepi.study.spreadsheet import to_csv

    inputs = [each.resolve() for each in (file, data, attributes, cases) if each]
    for output in filter(None, (out, report)):
        if not output.parent.is_dir() or output.resolve() in inputs:
            raise _Refusal(f"Cannot write {output}: it must be in a folder that exists, and not be an input.")
    if out and report and out.resolve() == report.resolve():
        raise _Refusal("--out and --report name the same file. Give each its own.")
    if _is_saved_study(file):
        if any(options.values()):
            raise _Refusal(
                "A saved study holds its own choices. Give only --network, --attributes, --cases, --table,"
                " --out and --report."
            )
        study = study_for(file, Run(file=data, attributes=attributes, cases=cases))
    elif data:
        raise _Refusal("--network goes with a saved study, and FILE is not one. Leave it out.")
    else:
        study, data = _study_of_file(options, attributes, has_cases=cases is not None), file

    try:
        with compiling_ahead():
            result = answer(study, Run(_show_progress, file=data, attributes=attributes, cases=cases))
    finally:
        _show_status("")
    _tell(result.network, result.warnings)
    if table and table not in result.tables:
        raise _Refusal(f"This study has no table {table!r}. Choose from {', '.join(result.tables)}.")
    if report:
        _write(report, _report_of(study, result, {"file": data, "attributes": attributes, "cases": cases}))
    if out or not report:
        _write(out, to_csv(result.tables[table or next(iter(result.tables))]))


def _report_of(study: "Study", result: "Result", given: dict[str, Path | None]) -> str:
    from clusterepi.errors import InputError
    from clusterepi.study.formats import sources_of
    from clusterepi.study.running import check_has_a_page, source_of
    from clusterepi.web.app import load_pages
    from clusterepi.web.links import study_pages
    from clusterepi.web.takeaways.report import report_html

    check_has_a_page(study)
    load_pages()
    files = {part: source_of(path) for part, path in given.items() if path}
    with suppress(InputError):  # A study of files that were given here has none in storage.
        files = sources_of(study) | files
    return report_html(study_pages()[study.analysis]["study_page"], study, result, files)


def _write(out: Path | None, text: str) -> None:
    try:
        with click.open_file(out or "-", "wb") as stream:
            stream.write(text.encode())
    except OSError as error:
        raise _Refusal(f"Cannot write {out or 'the output'}: {error.strerror}.") from None


def _study_of_file(options: dict[str, Any], attributes: Path | None, has_cases: bool = False) -> "Study":
    from clusterepi.study.catalogue import FIRST, fields_for, parse_study
    from clusterepi.study.disease_choice import CUSTOM

    holds_degrees, unweighted = options.pop("holds_degrees"), options.pop("unweighted", False)
    further = dict(each.partition("=")[::2] for each in options.pop("fields", ()))
    fields = {name: value for name, value in options.items() if value not in (None, ())}
    if fields.keys() & {"infectiousness", "susceptibility"}:
        fields["scenarios"] = (*fields.get("scenarios", ()), CUSTOM)
    fields |= {"network": "configuration", "degrees": "file"} if holds_degrees else {"network": "upload"}
    unused = sorted(fields_for(FIRST).unused(fields) & fields.keys())
    if attributes and holds_degrees:
        unused.append("attributes")
    if unused:
        flag = unused[0].removeprefix("degree_").replace("_", "-")
        raise _Refusal(f"--{flag} {'does not go with' if holds_degrees else 'needs'} --degrees.")
    analysis = "cases" if has_cases else FIRST
    return parse_study({**fields, "analysis": analysis, "weighted": not unweighted, **further})


def _is_saved_study(file: Path) -> bool:
    from clusterepi.study.formats import SAVED_FORMAT

    try:
        with file.open("rb") as stream:
            head = stream.read(65_536).replace(b"\0", b"")  # Without its zero bytes, UTF-16 reads the same.
    except OSError as error:
        raise _Refusal(f"Cannot open {file}: {error.strerror}.") from None
    return b"{" in head[:16] and f'"{SAVED_FORMAT}"'.encode() in head


def _tell(network: "NetworkFacts | None", warnings: Sequence[object]) -> None:
    lines = []
    if network:
        lines.append(f"{network.title}: {network.summary}.")
        lines += network.account.notes if network.account else []
    lines += [f"Warning: {warning}" for warning in warnings]
    for line in lines:
        click.echo(line, err=True)


def _show_progress(share: float, step: str) -> None:
    _show_status(f"{share:4.0%} {step}")


def _show_status(text: str) -> None:
    if sys.stderr.isatty():
        click.echo(f"\r\033[K{text}", nl=False, err=True)
