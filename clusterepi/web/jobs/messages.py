"""What users are told of a job, other than its progress and the faults of their input."""

from clusterepi.settings import settings

LOADING = "Starting: loading the engine, which is compiled on first use"
BEING_WRITTEN = "This file is being written. The download starts by itself; if not, ask for it again."

BROKEN = "Something went wrong on the server; its log says what. Run it again, or tell the administrator."
KILLED = "The job was killed before it finished, perhaps for lack of memory. Run it again."
INTERRUPTED = "The job was lost: the server restarted, or the worker that ran it was killed. Run it again."
ABANDONED = "The job was stopped because this page was not heard from for a while. Run it again."
QUEUE_FULL = "Too many jobs are waiting on this server. Run it again in a minute."
NO_WORKER = "No worker is running to take this job. Ask the administrator to start one, then run it again."
NO_REDIS = "The job queue (Redis) cannot be reached. Ask the administrator to start it, then run it again."
DISK_FULL = "The server's disk is full, so the result could not be kept. Tell the administrator."
NOT_KEPT = (
    "The result does not fit in the server's cache. Ask for less, or raise CLUSTEREPI_RESULT_CACHE_BYTES."
)
# Any other failure would only come again.
_PASSING = {BROKEN, KILLED, INTERRUPTED, ABANDONED, QUEUE_FULL, NO_WORKER, NO_REDIS, DISK_FULL}


def ask_first(seconds: float) -> str:
    question = f"This is a long study: roughly {_rough_duration(seconds)} on this server."
    if seconds > (limit := settings().job_seconds):
        return f"{question} It would be stopped after {limit / 60:.3g} minutes, so consider asking for less."
    return f"{question} Run it, or change the settings first."


def _rough_duration(seconds: float) -> str:
    to_one_digit = float(f"{seconds / 60:.1g}")
    minutes = round(to_one_digit)
    if minutes <= 1:
        return "1 minute"
    if minutes < 100:
        return f"{minutes} minutes"
    return f"{round(seconds / 3600):,} hours"


def too_slow() -> str:
    return (
        f"The job was stopped at the time limit of {settings().job_seconds:g} seconds. "
        "Ask for less, or raise CLUSTEREPI_JOB_SECONDS."
    )


def too_large() -> str:
    return (
        f"The job ran out of memory, of which it may use {settings().job_memory_bytes / 1e9:g} GB at most. "
        "Use a smaller network, or raise CLUSTEREPI_JOB_MEMORY_BYTES."
    )


def failure(error: str) -> dict:
    return {"state": "failed", "error": error, "again": error in _PASSING, "forgotten": error == ABANDONED}
