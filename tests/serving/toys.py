"""Looking in on the toy work's jobs."""

import json

import psutil

from tests.serving.server import is_alive, wait_for


def pids(server, name):
    """The process of each time that the request with this name was computed."""
    file = server.home / "toy-runs"
    runs = map(json.loads, file.read_text().splitlines()) if file.exists() else []
    return [pid for ran, pid in runs if ran == name]


def process_of(server, name, number=1):
    wait_for(lambda: len(pids(server, name)) >= number, what=f"job {name} to begin")
    return psutil.Process(pids(server, name)[number - 1])


def wait_for_end(process):
    wait_for(lambda: not is_alive(process), 10, "the job's process to end")


def open_gate(server, name):
    (server.home / name).touch()


def gated(name):
    """A request that runs until its gate is opened."""
    return {"name": name, "gate": name}


def result(visitor, verdict):
    assert verdict["state"] == "done", verdict
    return json.loads(visitor.get("result", params={"key": verdict["key"]}).json()["text"])
