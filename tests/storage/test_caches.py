import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import diskcache
import numpy as np
import pytest

from clusterepi.errors import InputError
from clusterepi.network.graph import Network, network_of_pairs
from clusterepi.storage import (
    delete_upload,
    find_upload,
    load_result,
    peek_network,
    save_result,
    stored_network,
)
from clusterepi.storage.exports import find_export, save_export


def path_of_three():
    return Network.from_edges([10, 20], [20, 70], [1.5, 2.5]), {"note": "kept"}


def never():
    pytest.fail("It was built again.")


@pytest.mark.parametrize(
    "labels", [None, np.array([5, 2**60, -1]), np.array(["é\0", "", "=<b>"], dtype=object)]
)
def test_a_network_comes_back_whole_and_memory_mapped(labels):
    pairs = np.array([0, 1], np.int32), np.array([1, 2], np.int32)
    built = replace(network_of_pairs(*pairs, 3, np.array([1.5, 2.5]), np.array([1, 0]), "ab"), labels=labels)
    assert peek_network("key") is None
    stored_network("key", lambda: (built, {"erased": 2}))
    network, notes = stored_network("key", never)
    for name in ("indptr", "indices", "weights", "settings", "ids"):
        assert getattr(network, name).tolist() == getattr(built, name).tolist()
    assert (network.setting_names, notes) == (("a", "b"), {"erased": 2})
    base = network.indices
    while isinstance(base, np.ndarray):
        base = base.base
    assert type(base).__name__ == "mmap"

    network.derived.get("counts", lambda: {"triangles": np.array([7])})
    assert peek_network("key")[0].derived.get("counts", never)["triangles"] == 7


def test_simultaneous_askers_build_once():
    builds = []

    def build():
        builds.append(time.sleep(0.1))
        return path_of_three()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda _: stored_network("key", build)[0].m, range(6))) == [2] * 6
    assert len(builds) == 1


@pytest.mark.parametrize(
    "damage", [lambda data: data.replace(b"kept", b"lost"), lambda data: data[:9], lambda data: b"{}"]
)
def test_a_damaged_network_is_rebuilt(home, damage):
    stored_network("key", path_of_three)
    [file] = home.glob("networks/*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert peek_network("key") is None
    network, notes = stored_network("key", path_of_three)
    assert (network.weights.tolist(), notes) == ([1.5, 1.5, 2.5, 2.5], {"note": "kept"})


def test_eviction_drops_the_least_recently_used_network_and_no_upload(store, home, monkeypatch):
    upload = store()
    stored_network("old", path_of_three, upload)
    [file] = upload.folder.glob("network-*/*")
    room_for_two = int(2.5 * file.stat().st_size)
    monkeypatch.setenv("CLUSTEREPI_NETWORK_CACHE_BYTES", str(room_for_two))
    stored_network("newer", path_of_three)
    stored_network("newest", path_of_three)
    assert peek_network("old", upload) is None
    assert peek_network("newer") and peek_network("newest")
    assert find_upload(upload.id).path.read_bytes() == b"1 2\n"


@pytest.mark.parametrize("deleted", [0, 1])
def test_what_comes_of_two_uploads_goes_with_either(store, home, deleted):
    ids = [store().id, store(b"id,role\n1,nurse\n").id]
    save_result("joint", "1", *ids)
    save_export("joint", ["a\n", "b\n"], *ids)
    (built := home / "uploads-v1" / ids[0] / f"network-v1-abc-{ids[1]}").mkdir()
    assert (load_result("joint"), find_export("joint", *ids).read_text()) == ("1", "a\nb\n")
    delete_upload(ids[deleted], "owner")
    assert (load_result("joint"), find_export("joint", *ids), built.exists()) == (None, None, False)
    assert list(home.glob("results-v1/**/*.val")) == []


def test_nothing_derived_outlives_its_upload(store, home):
    upload, other = store(), store(b"3 4\n")
    stored_network("key", path_of_three, upload)
    save_result("mine", "1", upload.id)
    save_result("theirs", "2", other.id)

    def build_while_it_is_deleted():
        delete_upload(upload.id, "owner")
        return path_of_three()

    with pytest.raises(InputError, match="deleted by its owner"):
        stored_network("late", build_while_it_is_deleted, upload)
    save_result("late", "3", upload.id)
    assert [load_result(key) for key in ("mine", "late", "theirs")] == [None, None, "2"]
    assert (len(list(home.rglob("*.arrays"))), len(list(home.rglob("*.val")))) == (0, 1)


@pytest.mark.parametrize("pattern", ["*.val", "cache.db"])
def test_a_damaged_result_is_a_miss_and_can_be_saved_again(home, pattern):
    save_result("key", '{"P": 0.5}')
    [file] = home.rglob(pattern)
    file.write_bytes(b"damaged " * 100)
    assert load_result("key") is None
    save_result("key", '{"P": 0.5}')
    assert load_result("key") == '{"P": 0.5}'


def test_a_pickle_in_the_cache_is_not_loaded(home):
    save_result("key", "1")
    with diskcache.Cache(str(home / "results-v1")) as plain:
        plain.set("key", {"text": "from a pickle", "upload": None})
    assert load_result("key") is None


def test_old_results_are_evicted_by_size(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_RESULT_CACHE_BYTES", "200000")
    texts = [np.random.default_rng(seed).bytes(20_000).hex() for seed in range(20)]
    for number, text in enumerate(texts):
        save_result(str(number), text)
    assert (load_result("0"), load_result("19")) == (None, texts[19])
