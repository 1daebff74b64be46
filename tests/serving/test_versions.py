"""The declared versions. `make test-lowest` tries the bounds themselves."""

import json
import runpy
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import clusterepi as ce
from tests.serving.server import ROOT

DECLARED = [
    Requirement(each)
    for each in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
]
PINNED = [
    Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"
]
problem = runpy.run_path(str(ROOT / ".ci" / "check_python.py"))["problem"]


def test_pip_takes_this_version_for_an_upgrade_of_the_first_release():
    stored = json.loads((ROOT / "tests/study/stored/study-v1.json").read_text())
    assert Version(ce.__version__) > Version(stored["software"])


@pytest.mark.parametrize("name, broken", [("numpy", "2.1"), ("flask", "3.0"), ("pydantic", "2.9")])
def test_versions_that_are_known_to_fail_are_excluded(name, broken):
    assert any(each.name == name and broken not in each.specifier for each in DECLARED)


@pytest.mark.parametrize(
    "system, machine, python, numba, numpy",
    [
        ("linux", "x86_64", "3.11", "0.68.1", "2.4.6"),
        ("linux", "x86_64", "3.15", "0.68.1", "2.5.5"),
        ("darwin", "arm64", "3.14", "0.68.1", "2.4.6"),
        ("darwin", "x86_64", "3.13", "0.62.1", "2.3.5"),
    ],
)
def test_each_platform_gets_one_pin_of_each_dependency_within_its_bounds(
    system, machine, python, numba, numpy
):
    def applies(requirement):
        here = {"sys_platform": system, "platform_machine": machine, "python_version": python}
        return not requirement.marker or requirement.marker.evaluate(here)

    pins = [(each.name, next(iter(each.specifier)).version) for each in filter(applies, PINNED)]
    versions = dict(pins)
    assert len(versions) == len(pins) and (versions["numba"], versions["numpy"]) == (numba, numpy)
    assert [each for each in filter(applies, DECLARED) if versions[each.name] not in each.specifier] == []
    assert problem(tuple(map(int, python.split("."))), system, machine) is None


def test_a_python_without_wheels_is_named_at_once():
    assert "3.11 to 3.13, and this is 3.14" in problem((3, 14), "darwin", "x86_64")
    assert "3.11 to 3.15, and this is 3.10" in problem((3, 10), "linux", "x86_64")
