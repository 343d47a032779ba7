"""Uses a cluster by way of the binary, which knows the token, TLS and who leads."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from ._answers import Curve, Result, Status
from ._errors import InputError, UnreachableError
from ._inputs import convert
from ._keywords import AnyPath, ClusterCurveKeywords, ClusterSolveKeywords, Duration, SubmitKeywords, checked, flags
from ._process import Outcome, run
from ._progress import Progress, Watcher, watching
from ._solve import certificate_note, curve_of, render, result_of, search
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class JobStatus:
    """How far a job was when the cluster was asked."""

    id: str
    name: str
    state: Literal["queued", "running", "paused", "done", "cancelled", "failed"]
    status: Status
    """That of its result so far."""
    objective: float | None
    lower_bound: float
    explored: float
    nodes: int
    seconds: float
    workers: int
    priority: int
    submitted: str
    note: str = ""
    """Why it waits, or how it ended."""
    activity: str = ""
    """What the search is doing once a proof is out of reach, such as "improving the team"."""
    gap_per_minute: float = 0.0
    """How fast the gap then falls: 0.002 means from 5.0% to 4.8% in a minute."""
    asked: str = ""
    """What the job asks, in words."""
    undone: int = 0
    """With allow_unassigned: the units that no team can do."""

    @property
    def ended(self) -> bool:
        return self.state in ("done", "cancelled", "failed")


def _status(document: dict[str, Any]) -> JobStatus:
    return JobStatus(**{field.name: document[field.name] for field in fields(JobStatus) if field.name in document})


class Client:
    """A cluster, by the addresses of its coordinators. What is not given comes from MUSTER_SERVER and the like."""

    def __init__(
        self,
        server: str | Iterable[str] | None = None,
        *,
        token: str | None = None,
        token_file: AnyPath | None = None,
        tls_ca: AnyPath | None = None,
        tls_cert: AnyPath | None = None,
        tls_key: AnyPath | None = None,
        config: AnyPath | None = None,
    ) -> None:
        self._flags = flags(
            {"server": server, "token_file": token_file, "tls_ca": tls_ca, "tls_cert": tls_cert, "tls_key": tls_key, "config": config}
        )
        # Other users of the machine can see a flag, but not a variable. An empty variable counts as none.
        given = token is not None or token_file is not None
        self._environment = {"MUSTER_TOKEN": token or "", "MUSTER_TOKEN_FILE": ""} if given else {}

    def _run(self, command: str, *arguments: Any) -> Outcome:
        return run([command, *self._flags, *arguments], environment=self._environment)

    def submit(self, data: Any, /, **keywords: Unpack[SubmitKeywords]) -> Job:
        """Queue a job. The data and the keywords are as for `muster.solve`, with those of `muster submit --help`.

        The same data with the same keywords is the same job, unless `again=True`.
        """
        rest = checked("submit", keywords, SubmitKeywords)
        if rest.get("alternatives") or str(rest.get("radius")).strip().lower() == "min":
            raise InputError('radius="min" and alternatives= take a series of jobs, which submit cannot leave to the cluster; call Client.solve')
        source = convert(data, rest)
        arguments = ["submit", *self._flags, *source.arguments(), *flags(rest), "--wait=false"]
        outcome = run(arguments, environment=self._environment, approve=source.approve, explain=source.explain)
        return Job(self, outcome.output.decode().strip(), source)

    def solve(self, data: Any, /, **keywords: Unpack[ClusterSolveKeywords]) -> Result:
        """Submit and wait. Only this answers `radius="min"` and `alternatives`, which take a series of jobs."""
        source, outcome = search(["submit", *self._flags, "--wait"], data, checked("solve", keywords, ClusterSolveKeywords), self._environment)
        return _detailed(json.loads(outcome.output), source)

    def curve(self, data: Any, /, **keywords: Unpack[ClusterCurveKeywords]) -> Curve:
        """Do as `muster.curve` does, on the cluster."""
        command = ["submit", *self._flags, "--wait", "--curve"]
        return curve_of(*search(command, data, checked("curve", keywords, ClusterCurveKeywords), self._environment))

    def jobs(self) -> list[JobStatus]:
        """List every job, oldest first."""
        return [_status(job) for job in json.loads(self._run("jobs", "--json").output) or []]

    def job(self, id: str) -> Job:
        """Return a job by its ID. The cluster keeps labels as text, so its result has text."""
        return Job(self, id, None)


def _detailed(document: dict[str, Any], source: Source) -> Result:
    details = {}
    with suppress(InputError):  # a file that has changed since then must not hold back the team
        details = render(source, {"result": document}).events["details"]
    return result_of(document, details, source)


class Job:
    """A job on a cluster, from `Client.submit` or `Client.job`."""

    def __init__(self, client: Client, id: str, source: Source | None) -> None:
        self.id = id
        self._client, self._source = client, source

    def __repr__(self) -> str:
        return f"<muster.Job {self.id}>"

    def _run(self, command: str, *arguments: Any) -> Outcome:
        return self._client._run(command, *arguments, "--", self.id)

    def status(self) -> JobStatus:
        return _status(json.loads(self._run("status", "--json").output))

    def result(
        self, *, certificate: AnyPath | None = None, certificate_time_limit: Duration | None = None, certificate_max_mb: int | None = None
    ) -> Result:
        """Return the best team so far, or raise ClusterError if the job has failed.

        With `certificate`, the cluster's workers then write a certificate into that folder, as `muster.solve` would.
        """
        asked = flags({"certificate": certificate, "certificate_time_limit": certificate_time_limit, "certificate_max_mb": certificate_max_mb})
        outcome = self._run("result", "--json", *asked)
        document = json.loads(outcome.output)
        if self._source:
            result = _detailed(document, self._source)
        else:
            result = Result(document, {}, Source("", {}), lambda path: self._run("result", "--json", f"--output={path}"))
        if certificate:
            result.certificate = certificate_note(outcome)
        return result

    def wait(self, timeout: float | None = None, *, progress: bool | Watcher | None = None) -> Result:
        """Return the result once the job has ended, through any change of leader or outage.

        After `timeout` seconds it raises TimeoutError. An interrupt returns the best team so far. The job goes on in both cases.
        """
        deadline, pause = time.monotonic() + (math.inf if timeout is None else timeout), 0.02
        with suppress(KeyboardInterrupt), watching(progress, quiet=False) as watcher:
            while not self._has_ended(watcher):
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"job {self.id} has not ended within {timeout} s; it goes on")
                time.sleep(pause := min(2 * pause, 1))
        return self.result()

    def _has_ended(self, watcher: Watcher | None) -> bool:
        try:
            s = self.status()
        except UnreachableError:
            return False
        if watcher and s.objective is not None:
            watcher(Progress(s.objective, s.lower_bound, s.explored, s.nodes, s.seconds, s.activity, s.gap_per_minute))
        return s.ended

    def pause(self) -> None:
        self._run("pause")

    def resume(self, *, time_limit: Duration | None = None, until: str | datetime | None = None) -> None:
        """Go on with a job that is paused, has failed, or stopped short of a proof."""
        self._run("resume", *flags({"time_limit": time_limit, "until": until}))

    def cancel(self) -> None:
        """End the job for good, and keep its best team."""
        self._run("cancel")

    def delete(self) -> None:
        """Remove the job, with its instance and its result."""
        self._run("delete")
