"""A study of contacts with a table of their people."""

import io
import json

import pytest

import clusterepi as ce
from clusterepi import storage
from clusterepi.readers import ReadingWarning
from clusterepi.study.catalogue import parse_study
from clusterepi.study.formats import sources_of, to_python, to_saved
from clusterepi.study.keys import files_of, result_key
from clusterepi.study.networks import stored_file, stored_network
from clusterepi.study.running import answer

CONTACTS = b"from,to\nann,bob\nbob,eve\neve,joe\n"
PEOPLE = b"id,role\nann,nurse\nbob,nurse\neve,patient\njoe,patient\nsam,patient\n"


def uploaded(content, name):
    return storage.save_upload(io.BytesIO(content), name, len(content), "owner")


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ward.csv").write_bytes(CONTACTS)
    (tmp_path / "staff.csv").write_bytes(PEOPLE)
    files = {
        "upload": uploaded(CONTACTS, "ward.csv").id,
        "attributes_upload": uploaded(PEOPLE, "staff.csv").id,
    }
    return parse_study({"analysis": "network", "network": "upload", **files})


def sizes(tables):
    return dict(zip(tables["groups"].group, tables["groups"].people, strict=True))


def test_the_program_repeats_the_study_without_giving_away_its_ids(study):
    program, names = to_python(study, "groups", sources_of(study)), {}
    exec(program, names)
    assert sizes(names["tables"]) == {"nurse": 2, "patient": 3}
    assert study.network.upload not in program and study.network.attributes_upload not in program


def test_a_saved_study_asks_for_each_file_and_checks_it(study, tmp_path, monkeypatch):
    (saved := tmp_path / "study.json").write_text(to_saved(study))
    assert json.loads(saved.read_text())["attributes"]["name"] == "staff.csv"
    assert sizes(ce.run_study(saved)) == {"nurse": 2, "patient": 3}
    monkeypatch.setenv("CLUSTEREPI_HOME", str(tmp_path / "elsewhere"))
    with pytest.raises(ce.InputError, match=r"table of people, staff\.csv, is not stored here"):
        ce.run_study(saved, "ward.csv")
    assert sizes(ce.run_study(saved, "ward.csv", attributes="staff.csv")) == {"nurse": 2, "patient": 3}
    with pytest.raises(ce.InputError, match=r"differs from staff\.csv"):
        ce.run_study(saved, "ward.csv", attributes="ward.csv")


def test_deleting_the_table_deletes_the_network_built_with_it(study):
    stored_network(study.network)
    folder = stored_file(study.network).folder
    assert list(folder.glob("network-*"))
    storage.delete_upload(study.network.attributes_upload, "owner")
    assert not list(folder.glob("network-*"))
    with pytest.raises(ce.InputError, match=r"table of people.*was deleted"):
        result_key(study)


@pytest.mark.parametrize("which", [0, 1])
def test_a_changed_byte_in_either_file_is_noticed(study, which):
    path = files_of(study)[which].path
    path.write_bytes(path.read_bytes().replace(b"joe", b"zoe"))
    with pytest.raises(ce.InputError, match=r"damaged|changed"):
        answer(study)


def test_doubts_are_warnings_and_facts(study, tmp_path):
    (tmp_path / "staff.csv").write_bytes(PEOPLE + b"ann,patient\n")
    with pytest.warns(ReadingWarning, match="conflicting"):
        ce.run_study({"analysis": "network"}, "ward.csv", "staff.csv")


def test_a_synthetic_network_takes_no_table(study):
    with pytest.raises(ce.InputError, match="takes no attributes"):
        ce.run_study({"network": "ward"}, attributes="staff.csv")
