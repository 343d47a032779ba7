import json
import random
import socket
import subprocess
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta

import pandas as pd
import psutil
import pytest
from conftest import EXAMPLES, command, hard, until

import muster
from muster._binary import binary


def free_address():
    """Return an address whose port is free, as are the three after it."""
    while True:
        port = random.randrange(20_000, 32_000, 4)
        with suppress(OSError), ExitStack() as held:
            for k in range(4):
                held.enter_context(socket.socket()).bind(("127.0.0.1", port + k))
            return f"127.0.0.1:{port}"


class Cluster:
    """Three coordinators and a worker, with a token and TLS."""

    def __init__(self, folder, processes):
        self.folder, self.processes, self.addresses = folder, processes, []
        command("certs", "node", "--dir", folder)
        while len(self.addresses) < 3:
            self.addresses = list({*self.addresses, free_address()})
        self.token, self.ca = (folder / "token").read_text().strip(), folder / "ca.crt"
        self.credentials = ["--token-file", folder / "token", "--tls-ca", self.ca]
        self.coordinators = {address: self.start_coordinator(address) for address in self.addresses}
        self.start("worker", "--server", ",".join(self.addresses), "--threads", "1")
        until(self.leader)

    def start(self, *words):
        process = self.processes.enter_context(subprocess.Popen([binary(), *words, *self.credentials, "--log-level", "error"]))
        self.processes.callback(process.kill)
        return process

    def start_coordinator(self, address):
        identity = ["--tls-cert", self.folder / "node.crt", "--tls-key", self.folder / "node.key"]
        data = self.folder / address.replace(":", "-")
        return self.start("coordinator", "--data-dir", data, "--listen", address, "--peers", ",".join(self.addresses), *identity)

    def leader(self):
        asked = subprocess.run(
            [binary(), "cluster", "--json", "--server", ",".join(self.addresses), *self.credentials], capture_output=True, check=False
        )
        return asked.returncode == 0 and json.loads(asked.stdout)["leader"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as processes:
        yield Cluster(tmp_path_factory.mktemp("cluster"), processes)


@pytest.fixture
def client(cluster):
    return muster.Client(cluster.addresses, token=cluster.token, tls_ca=cluster.ca)


def test_a_job_agrees_with_the_binary(client, agrees):
    relays = pd.read_csv(EXAMPLES / "relays.csv")
    keywords = {"radius": "9km", "capacity": 6, "name": "relays", "priority": 2, "until": datetime.now() + timedelta(days=1)}
    job = client.submit(relays, **keywords)
    result = job.wait()
    agrees(result, EXAMPLES / "relays.csv", "--radius", "9km", "--capacity", 6)
    assert len(result.assignment.geometry) == len(relays)
    assert (job.id, "relays", "done", 2) in [(s.id, s.name, s.state, s.priority) for s in client.jobs()]
    assert client.submit(relays, **keywords).id == job.id != client.submit(relays, again=True, **keywords).id


def test_labels_come_back_to_the_submitter(client, tmp_path):
    sets = {(0, 1): {1, 2}, (0, 2): {2}}
    job = client.submit(sets)
    assert job.wait().plan == client.solve(sets).plan == {(0, 1): {1: 1, 2: 1}}
    elsewhere = client.job(job.id).result()
    elsewhere.save(tmp_path / "plan.csv")
    assert elsewhere.team == ["(0, 1)"] and len(pd.read_csv(tmp_path / "plan.csv")) == 2 and repr(elsewhere).startswith("Optimal")
    assert client.submit(sets, tasks=[1, 2, 3]).wait().shortage.tasks == [3]


def test_the_other_questions(client):
    distances = {1: {"a": 1, "b": 5}, 2: {"a": 4, "b": 2}}
    assert client.submit(distances, radius=2, max_team=1, weight={"a": 1, "b": 3}).wait().unassigned == {"a": 1}
    assert client.solve(distances, radius="min", max_team=1).plan == {2: {"a": 1, "b": 1}}
    assert client.curve(distances, radius="min").points == muster.curve(distances, radius="min").points
    with pytest.raises(muster.InputError, match=r"Client\.solve"):
        client.submit(distances, radius="min", max_team=1)


def test_a_job_is_paused_resumed_cancelled_and_deleted(client):
    def interrupt(_):
        raise KeyboardInterrupt

    job = client.submit(hard())
    so_far = job.wait(progress=interrupt)
    assert so_far.stop_reason == "running" and hard()[so_far.team].any(axis=0).all()
    job.pause()
    with pytest.raises(TimeoutError):
        job.wait(timeout=0)
    assert job.status().state == "paused"
    job.resume(time_limit=3600)
    assert job.status().state in ("queued", "running")
    job.cancel()
    assert job.wait().objective <= so_far.objective and job.status().state == "cancelled"
    job.delete()
    with pytest.raises(muster.ClusterError, match=job.id):
        job.status()


def test_what_was_misread_is_never_submitted(client):
    before = len(client.jobs())
    with pytest.raises(muster.InputError, match="read as one"):
        client.submit(pd.DataFrame({"performer": [1, "1"], "task": ["a", "b"]}))
    assert len(client.jobs()) == before


def test_the_token_and_the_authority_are_needed(cluster, monkeypatch):
    with pytest.raises(muster.ClusterError, match="token") as caught:
        muster.Client(cluster.addresses, token="not the cluster's token", tls_ca=cluster.ca).submit({1: {2}})
    assert "--" not in str(caught.value)
    with pytest.raises(muster.ClusterError, match="tls_ca"):
        muster.Client(f"https://{cluster.addresses[0]}", token=cluster.token).jobs()
    monkeypatch.setenv("MUSTER_TOKEN", "another cluster's token")
    assert muster.Client(",".join(cluster.addresses), token_file=cluster.folder / "token", tls_ca=cluster.ca).solve({1: {2}}).team == [1]


def test_no_command_line_has_the_token(client, cluster):
    lines = []

    def look(_):
        lines.extend(" ".join(child.cmdline()) for child in psutil.Process().children())
        raise KeyboardInterrupt

    assert client.solve(hard(), name="watched", progress=look).status == "feasible"
    assert any("submit" in line for line in lines) and not any(cluster.token in line for line in lines)
    client.job(next(s.id for s in client.jobs() if s.name == "watched")).cancel()


def test_a_wait_outlasts_the_leader(client, cluster):
    leader, job = cluster.leader(), client.submit(hard(), seed=2)

    def disturb(_):
        if cluster.coordinators[leader].poll() is None:
            cluster.coordinators[leader].kill()
            cluster.coordinators[leader].wait()
        elif not job.status().ended:
            job.cancel()

    assert job.wait(progress=disturb).status == "feasible"
    assert cluster.leader() != leader and client.submit({"Ann": {"api"}}).wait().team == ["Ann"]
    with pytest.raises(muster.UnreachableError):
        muster.Client(leader, token=cluster.token, tls_ca=cluster.ca).jobs()


def test_a_refusal_says_what_to_do(client):
    with pytest.raises(muster.InputError, match="call Client.solve"):
        client.submit(EXAMPLES / "clinics.csv", radius="min", max_team=3)
    with pytest.raises(muster.InputError, match="printable text without /"):
        client.submit({"Ann": ["a"]}, name="north 06:00")


def test_a_job_gives_a_certificate(client, tmp_path):
    job = client.submit(EXAMPLES / "on-call.json", key="certified")
    job.wait(progress=False)
    assert "Certificate in" in job.result(certificate=tmp_path / "proof").certificate
    assert (tmp_path / "proof" / "proof.pbp").stat().st_size > 0
