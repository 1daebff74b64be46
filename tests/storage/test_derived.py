"""What is derived from a network is bounded, in memory and on disk, and is never a reason to fail."""

import errno
import pickle

import numpy as np
import pytest

import clusterepi as ce
from clusterepi.network.graph import Network
from clusterepi.storage import array_cache, array_files, cache, peek_network, stored_network
from clusterepi.storage.array_cache import trim_networks
from clusterepi.study import work


def ring(people=10):
    return Network.from_edges(np.arange(people), (np.arange(people) + 1) % people)


def stored():
    return stored_network("key", lambda: (ring(), {}))[0]


def zeros(size):
    return lambda: {"x": np.zeros(size, np.uint8)}


def never():
    pytest.fail("It was computed again.")


def bytes_on_disk(home):
    return sum(file.stat().st_size for file in home.glob("networks/*/*"))


def test_memory_forgets_the_least_recently_used(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_MEMORY_CACHE_BYTES", "250000")
    derived = ring().derived
    for name in ("first", "second", "first", "third"):
        derived.get(name, zeros(100_000))
    derived.get("too large to keep", zeros(300_000))
    derived.get("first", never)
    derived.get("third", never)
    assert len(derived.get("second", zeros(1))["x"]) == 1


def test_a_network_larger_than_the_limit_keeps_arrays_of_its_own_size(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_MEMORY_CACHE_BYTES", "1")
    network = ring(10_000)
    for compute in (zeros(network.indices.nbytes), never):
        for name in ("weights", "triangles", "costs"):
            network.derived.get(name, compute)


def test_a_network_can_be_pickled_with_what_it_has_derived():
    network = ring()
    network.derived.get("counts", zeros(3))
    assert len(pickle.loads(pickle.dumps(network)).derived.get("counts", never)["x"]) == 3


def test_new_seeds_of_gap_causes_stay_within_the_memory_limit(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_MEMORY_CACHE_BYTES", "50000")
    people = np.arange(300)
    network = Network.from_edges(np.tile(people, 2), np.concatenate([people + 1, people + 2]) % 300)
    bare = len(pickle.dumps(network))  # A pickle holds all that the network keeps alive.
    for seed in (0, 1):
        ce.gap_causes(network, 0.6, seed=seed)
        assert len(pickle.dumps(network)) - bare < 50_000 + 4 * bare


def test_causes_studies_stay_within_the_disk_limit(home, monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_NETWORK_CACHE_BYTES", "300000")
    for seed in (0, 1):
        study = {"analysis": "causes", "people": 300, "seed": seed}
        work.perform(study, lambda share, step: None, lambda stage: None)
        assert 150_000 < bytes_on_disk(home) <= 300_000


def test_the_disk_drops_the_least_recently_used_and_the_network_last(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_NETWORK_CACHE_BYTES", "250000")
    for name in ("first", "second", "first", "third"):
        stored().derived.get(name, zeros(100_000))
    stored().derived.get("too large to keep", zeros(300_000))
    derived = peek_network("key")[0].derived
    derived.get("first", never)
    derived.get("third", never)
    assert len(derived.get("second", zeros(1))["x"]) == 1


def test_the_draft_of_a_killed_job_counts_against_the_limit(home, monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_NETWORK_CACHE_BYTES", "50000")
    stored()
    [folder] = home.glob("networks/*")
    (folder / "counts.arrays.0a1b.part").write_bytes(bytes(60_000))
    trim_networks()
    assert bytes_on_disk(home) <= 50_000


@pytest.mark.parametrize("mapped", [False, True])
def test_arrays_of_every_shape_come_back_as_they_were(tmp_path, mapped):
    table = np.arange(6.0).reshape(2, 3)
    arrays = {"flag": np.array(True), "table": table, "turned": table.T, "odd": np.arange(3, dtype=np.uint8)}
    arrays["none"] = np.empty((0, 2), np.int32)
    array_files.write_arrays(tmp_path / "file", arrays)
    found = array_files.read_arrays(tmp_path / "file", mapped)
    assert list(found) == list(arrays)
    for name, array in arrays.items():
        np.testing.assert_array_equal(found[name], array, strict=True)
        assert found[name].flags.aligned


def test_a_flipped_bit_anywhere_in_a_part_has_it_made_again(home):
    stored().derived.get("part", lambda: {"x": np.array([1])})
    [file] = home.glob("networks/*/part.*")
    whole = file.read_bytes()
    for place in range(0, len(whole), 3):
        damaged = bytearray(whole)
        damaged[place] ^= 1 << place % 8
        file.write_bytes(damaged)
        assert stored().derived.get("part", lambda: {"x": np.array([2])})["x"] == 2
    assert stored().derived.get("part", never)["x"] == 2


def test_a_write_that_fills_the_disk_leaves_no_draft(home, monkeypatch):
    def fill_the_disk(file, array, **options):
        file.write(b"the last of the space")
        raise OSError(errno.ENOSPC, "No space left on device")

    network = stored()
    before = set(home.glob("networks/*/*"))
    monkeypatch.setattr(array_files.npy, "write_array", fill_the_disk)
    assert len(network.derived.get("counts", zeros(3))["x"]) == 3
    assert stored_network("other", lambda: (ring(5), {}))[0].n == 5
    assert set(home.glob("networks/*/*")) == before


def test_the_last_space_is_left_for_results(home, monkeypatch):
    monkeypatch.setattr(array_cache, "free_bytes", lambda: array_cache.LEAST_FREE_BYTES + 50_000)
    for name, size in (("small", 10_000), ("large", 60_000)):
        stored().derived.get(name, zeros(size))
    assert sorted(file.stem for file in home.glob("networks/*/*")) == ["network", "small"]


def test_a_note_that_cannot_be_kept_is_a_miss(home):
    home.mkdir()
    (home / "notes-v1").write_text("a file where its folder should be")
    cache.save_note("size", 7)
    assert cache.load_note("size") is None
