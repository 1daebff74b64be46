"""Whole studies against the last release: `python -m benchmarks.studies [PART ...]`, on an idle machine.

The part `places` needs CLUSTEREPI_REAL_DATA.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.release import ROOT, released_tree

PAGES = ("explore", "growth", "outbreaks", "causes", "interventions")
REAL_FILES = (
    "../places/hospital_lyon_contacts.dat.gz",
    "workplace_InVS_tij.dat.zip",
    "primaryschool.csv.gz",
    "HighSchool2013_contactdiaries_network.csv.gz",
    "SFHH_tij.dat.gz",
)
# Runs in either tree, so it uses the released interface alone.
_FIVE_PAGES = """
import json, resource, sys, time, warnings
import clusterepi as ce

warnings.simplefilter("ignore")
pages, fields, file, repeats = json.loads(sys.argv[1])
found = {"errors": {}}
turns = []
for _ in range(repeats):
    for page in pages:  # Loads the kernels, and leaves nothing known of the network to come.
        ce.run_study({"analysis": page, "people": 300})
    seconds, results = {}, {}
    for page in pages:
        start = time.perf_counter()
        results[page] = ce.run_study({"analysis": page, **fields}, file)
        seconds[page] = time.perf_counter() - start
    turns.append(seconds)
found["seconds"] = sorted(turns, key=lambda turn: sum(turn.values()))[repeats // 2]
for page, tables in results.items():
    for name, table in tables.items():
        for column in table.filter(regex="_se$"):
            found["errors"][f"{page} {name} {column}"] = float(table[column].mean())
unit = 1 if sys.platform == "darwin" else 1024
found["bytes"] = unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps(found))
"""
_COMMAND = "from clusterepi.cli import main; main()"


def in_tree(tree: Path, *arguments: str, **environment: str) -> tuple[float, str]:
    """The seconds that Python takes there, and what it prints."""
    paths = os.pathsep.join(filter(None, [str(tree), os.environ.get("PYTHONPATH")]))
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": paths, **environment},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return time.perf_counter() - start, done.stdout


def report(work: str, ours: float, baseline: float) -> None:
    print(f"| {work} | {ours:.3g} s | {baseline:.3g} s | {baseline / ours:.1f}× |", flush=True)


def five_pages(work: str, fields: dict[str, Any], file: str | None, repeats: int) -> None:
    request = json.dumps([PAGES, fields, file, repeats])
    ours, theirs = (
        json.loads(in_tree(tree, "-c", _FIVE_PAGES, request)[1]) for tree in (ROOT, released_tree())
    )
    report(work, sum(ours["seconds"].values()), sum(theirs["seconds"].values()))
    pages = (f"{page} {ours['seconds'][page]:.2f} against {theirs['seconds'][page]:.2f}" for page in PAGES)
    ratios = {name: ours["errors"][name] / error for name, error in theirs["errors"].items() if error > 1e-9}
    ratios = {name: ratio for name, ratio in ratios.items() if ratio == ratio}
    widest = ", ".join(f"{name} ×{ratios[name]:.2f}" for name in sorted(ratios, key=ratios.__getitem__)[-3:])
    print(f"  {'; '.join(pages)}; peak {ours['bytes'] / 1e9:.2f} GB")
    print(
        f"  mean errors against the release's: median ×{statistics.median(ratios.values()):.2f}; widest"
        f" {widest}",
        flush=True,
    )


def places() -> None:
    if not (folder := os.environ.get("CLUSTEREPI_REAL_DATA")):
        print("  CLUSTEREPI_REAL_DATA is not set, so the real files are left out.")
        return
    for name in REAL_FILES:
        five_pages(f"five pages, {Path(name).name}", {}, str(Path(folder, name).resolve()), 3)


def town() -> None:
    five_pages("five pages, 400,000 people", {"people": 400_000}, None, 1)


def city() -> None:
    five_pages("five pages, 1,600,000 people", {"people": 1_600_000}, None, 1)


def first_run() -> None:
    times = []
    for tree in (ROOT, released_tree()):
        with tempfile.TemporaryDirectory() as folder:
            rows = (f"{one},{(one * step + 1) % 60},{step}\n" for one in range(60) for step in (1, 2, 7))
            (file := Path(folder, "contacts.csv")).write_text("from,to,weight\n" + "".join(rows))
            empty = {"NUMBA_CACHE_DIR": folder, "NUMBA_CACHE_LOCATOR_CLASSES": ""}
            times.append(in_tree(tree, "-c", _COMMAND, "run", str(file), **empty)[0])
    report("first `clusterepi run`, with no compiled kernels", times[0], times[1])


def help() -> None:
    ours, pandas = (
        statistics.median(in_tree(ROOT, "-c", *arguments)[0] for _ in range(7))
        for arguments in ([_COMMAND, "--help"], ["import pandas"])
    )
    report("`clusterepi --help`, against `import pandas`", ours, pandas)


PARTS = {part.__name__: part for part in (help, first_run, places, town, city)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()!r}. Choose from {', '.join(PARTS)}.")
    print("| work | clusterepi | last release | ratio |\n|---|---|---|---|")
    for part_name in sys.argv[1:] or PARTS:
        PARTS[part_name]()
