"""Many users at once on a loopback server that this script starts: `python -m benchmarks.load [--celery]`.

Each user asks for new studies, studies that everyone asks for at once, and studies of an upload, and
cancels some and breaks some. One more user asks for a cached study all the while. Afterwards every
result is matched to its request, and a sample is computed again here. Exits 1 if a job is lost, a result
is crossed, or a cached request takes over a second.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clusterepi.progress import silent
from clusterepi.storage import load_result
from clusterepi.study.work import perform
from tests.serving.server import Redis, Server, Worker, wait_for
from tests.serving.visitor import Visitor

KINDS = ("new", "same", "new", "upload", "new", "same", "cancel", "new", "broken", "new")
SCENARIOS = ("homogeneous", "exponential-period", "all-or-none-susceptibility")
PATIENCE_SECONDS = 300


@dataclass
class Answer:
    kind: str
    request: dict
    verdict: dict
    seconds: float


def town_study(people: int, number: int) -> dict:
    return {"people": people, "grid": own_grid(number), "scenarios": [SCENARIOS[number % 3]], "seed": number}


def own_grid(number: int) -> str:
    """A ⟨T⟩ that no other study has, so that a result shows whose it is."""
    return f"0.2{number:06}"


def one_user(url: str, user: int, jobs: int, people: int, together: threading.Barrier) -> list[Answer]:
    visitor, answers = Visitor(url), []
    ring = "".join(f"{person} {(person + 1) % (10 + user)}\n" for person in range(10 + user))
    uploads = {"upload": visitor.upload(ring.encode())["id"], "broken": visitor.upload(b"\0\1\2\3")["id"]}
    together.wait(PATIENCE_SECONDS)
    for turn in range(jobs):
        kind = KINDS[turn % len(KINDS)]
        request = town_study(people, turn if kind == "same" else 1000 * (user + 1) + turn)
        if kind in uploads:
            request = {"network": "upload", "upload": uploads[kind], "grid": request["grid"]}
        began = time.monotonic()
        try:
            if kind == "cancel":  # And then Run again.
                job = visitor.start(request)
                job.poll()
                job.cancel()
            verdict = visitor.run(request, PATIENCE_SECONDS)
        except (OSError, KeyError) as error:
            verdict = {"state": "lost", "error": repr(error)}
        answers.append(Answer(kind, request, verdict, time.monotonic() - began))
    return answers


def cached_seconds(visitor: Visitor, request: dict) -> float:
    began = time.monotonic()
    hit = visitor.look_up(request)["state"] == "done"
    return time.monotonic() - began if hit else float("inf")


def cached_times(visitor: Visitor, request: dict, finished: threading.Event) -> list[float]:
    times = [cached_seconds(visitor, request)]
    while not finished.wait(0.25):
        times.append(cached_seconds(visitor, request))
    return times


def is_lost(answer: Answer) -> bool:
    if answer.kind != "broken":
        return answer.verdict["state"] != "done"
    try:
        perform(answer.request, silent, lambda stage: None)
    except ValueError as error:
        return answer.verdict.get("error") != str(error)
    return True


def is_crossed(answer: Answer) -> bool:
    text = load_result(answer.verdict["key"])
    return text is None or json.loads(text)["tables"]["results"]["T"] != [float(answer.request["grid"])]


def differs_when_repeated(answer: Answer) -> bool:
    return load_result(answer.verdict["key"]) != perform(answer.request, silent, lambda stage: None)


def start_server(stack: ExitStack, home: Path, celery: bool) -> Server:
    chosen: dict[str, Any] = {}
    if celery:
        chosen["redis_url"] = stack.enter_context(Redis(home.parent)).url
        for name in ("one", "two"):
            stack.enter_context(Worker(home, name, max_jobs=1, **chosen))
    server = stack.enter_context(Server(home, web_workers=2, web_threads=4, max_jobs=2, **chosen))
    wait_for(lambda: celery or server.log.count("Ready for jobs") == 2, 600, "the kernels to compile")
    return server


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--celery", action="store_true", help="use redis-server and two Celery workers")
    parser.add_argument("--users", type=int, default=30, choices=range(1, 101), metavar="1..100")
    parser.add_argument(
        "--jobs", type=int, default=20, choices=range(1, 101), metavar="1..100", help="a user"
    )
    parser.add_argument("--people", type=int, default=500)
    options = parser.parse_args()

    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "home"
        os.environ["CLUSTEREPI_HOME"] = str(home)
        server = start_server(stack, home, options.celery)
        prober, probe = Visitor(server.url), town_study(options.people, 999)
        prober.run(probe, PATIENCE_SECONDS)
        idle = statistics.median(cached_seconds(prober, probe) for _ in range(9))

        together, finished, began = threading.Barrier(options.users), threading.Event(), time.monotonic()
        with ThreadPoolExecutor(options.users + 1) as pool:
            probing = pool.submit(cached_times, prober, probe, finished)
            try:
                by_user = pool.map(
                    lambda user: one_user(server.url, user, options.jobs, options.people, together),
                    range(options.users),
                )
                answers = [answer for each in by_user for answer in each]
            finally:
                finished.set()
        seconds, cached = time.monotonic() - began, probing.result()
        computed = sum(log.read_text().count(": done after") for log in home.parent.glob("*.log")) - 1
        server.stop()

        done = [answer for answer in answers if answer.verdict["state"] == "done"]
        distinct = len({answer.verdict["key"] for answer in done})
        lost = [answer for answer in answers if is_lost(answer)]
        crossed = [*filter(is_crossed, done), *filter(differs_when_repeated, done[::19])]

    manager = "Celery" if options.celery else "diskcache"
    print(f"{manager}: {options.users} users, {len(answers)} jobs, {seconds:.0f} s")
    print(f"lost {len(lost)}, crossed {len(crossed)}; {distinct} distinct results, computed {computed} times")
    print(f"wait for a job: median {statistics.median(answer.seconds for answer in answers):.1f} s")
    print(
        f"cached request: {idle:.3f} s idle; under load median {statistics.median(cached):.3f} s, "
        f"slowest {max(cached):.3f} s of {len(cached)}"
    )
    for answer in (lost + crossed)[:10]:
        print(answer)
    return int(bool(lost or crossed or max(cached) > 1))


if __name__ == "__main__":
    sys.exit(main())
