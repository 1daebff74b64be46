"""`help()` is enough to use every public name, and type checkers see the same names as programs."""

import ast
import doctest
import inspect
import re
from pathlib import Path

import pytest

import clusterepi as ce
from clusterepi.readers.options import ReadOptions

PUBLIC = {name: getattr(ce, name) for name in ce.__all__ if name != "__version__"}
PUBLIC |= {
    f"Network.{name}": method
    for name, method in inspect.getmembers(ce.Network, inspect.isroutine)
    if not name.startswith("_") and callable(method)
}


def section(public, title):
    """The text under a numpydoc heading, up to the next one."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(public), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(title, "")


def described(public, title):
    """The names in a section that have an indented description below them."""
    entries = re.findall(r"^([\w*, ]+?)(?: :.*)?\n {4}\S", section(public, title), flags=re.MULTILINE)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_describes_its_parameters_and_result_and_has_an_example(name):
    public = PUBLIC[name]
    is_class = inspect.isclass(public)
    if not (is_class and issubclass(public, Exception)):
        assert described(public, "Parameters") == set(inspect.signature(public).parameters) - {"self"}
    assert is_class or section(public, "Returns")
    assert doctest.DocTestParser().get_examples(section(public, "Examples"))
    assert not re.search(r"docs/|\.md\b", inspect.getdoc(public))


def test_read_network_describes_every_option():
    options = described(ce.read_network, "Parameters") | described(ce.read_network, "Other Parameters")
    assert options - {"path", "attributes", "options"} == set(ReadOptions.model_fields)


def test_type_checkers_see_the_public_names():
    source = Path(ce.__file__)
    aliases = [node for node in ast.walk(ast.parse(source.read_text("utf-8"))) if isinstance(node, ast.alias)]
    assert sorted(alias.asname for alias in aliases if alias.asname) == ce.__all__
    assert source.with_name("py.typed").exists()
