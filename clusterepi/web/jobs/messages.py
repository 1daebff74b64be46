"""What users are told when a job fails through no fault of their input."""

from clusterepi.settings import settings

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
    return {"state": "failed", "error": error}
