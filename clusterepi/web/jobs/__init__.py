"""Background jobs.

A page's request holds a *ticket* on a *run*, and identical requests share one run (`board`). A
supervisor, in a web worker or a Celery worker, computes the run in a process of its own and ends it
when it breaks a limit or no ticket is left (`supervisor`). Dash polls through `manager`.
"""

from clusterepi.web.jobs.panel import job_panel, register_job_panel

__all__ = ["job_panel", "register_job_panel"]
