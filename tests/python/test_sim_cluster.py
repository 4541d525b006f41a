# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulation on a Dask cluster of the test's own, on 127.0.0.1."""
import json
import re
import socket
import subprocess
import sys
import threading
import time

import pytest
from gnuradio import phyfec

pytest.importorskip("distributed")

RUN = {"codes": "uncoded:payload=500", "ebn0": [7, 8.5], "frames": 2_000_000, "errors": 30_000}
HAMMING = "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n1\n2\n1 2\n3\n1 3\n2 3\n1 2 3\n" \
          "1 3 5 7\n2 3 6 7\n4 5 6 7\n"
WORKER = """import sys
{prelude}
from distributed.cli.dask_worker import main
main(sys.argv[1:])"""
OTHER_VERSION = "from gnuradio.phyfec.sim import work; work.library_version = lambda: '0.0.1'"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        card = folder / "scheduler.json"
        self.scheduler = self._start("-m", "distributed.cli.dask_scheduler", "--port", "0",
                                     "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def _start(self, *arguments):
        with (self.folder / f"{len(self.processes)}.log").open("w") as log:
            self.processes.append(subprocess.Popen(
                [sys.executable, *arguments, "--host", "127.0.0.1", "--no-dashboard",
                 "--dashboard-address", "127.0.0.1:0"], cwd=self.folder, stderr=log))
        return self.processes[-1]

    def add_worker(self, prelude=""):
        log = self.folder / f"{len(self.processes)}.log"
        worker = self._start("-c", WORKER.format(prelude=prelude), self.address, "--nthreads", "1",
                             "--no-nanny", "--local-directory", self.folder)
        wait_until(lambda: "Registered to" in log.read_text())
        return worker

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    made = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        made.add_worker()
        yield made
    finally:
        made.close()


def once_under_way(results, action):
    def watch():
        wait_until(lambda: results.exists()
                   and sum(point.frames for point in phyfec.sim.load(results)) > 200_000)
        action()

    watcher = threading.Thread(target=watch)
    watcher.start()
    return watcher


def test_a_cluster_gives_the_local_counts_even_when_a_worker_is_killed(cluster, tmp_path):
    expected = phyfec.simulate(**RUN)
    victim = cluster.add_worker()
    assert phyfec.simulate(**RUN, scheduler=cluster.address) == expected
    results = tmp_path / "run.json"
    watcher = once_under_way(results, victim.kill)
    assert phyfec.simulate(**RUN, scheduler=cluster.address, results=results) == expected
    assert victim.poll() is not None, "the run ended before the worker did"
    watcher.join()


def test_a_matrix_file_reaches_workers_in_another_folder(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'my "H", v2.alist').write_text(HAMMING)
    run = {"codes": 'ldpc:file="my ""H"", v2.alist",iterations=5', "ebn0": 3, "frames": 2000}
    assert phyfec.simulate(**run, scheduler=cluster.address) == phyfec.simulate(**run)


def test_a_scheduler_of_another_version_is_named(cluster, monkeypatch):
    import distributed
    theirs = re.escape(distributed.__version__)
    monkeypatch.setattr(distributed, "__version__", "1999.1")
    with pytest.raises(RuntimeError, match=f"Dask {theirs}, but this machine has 1999.1"):
        phyfec.simulate("uncoded:payload=8", ebn0=1, scheduler=cluster.address)


def test_a_worker_of_another_version_is_refused(cluster):
    stranger = cluster.add_worker(OTHER_VERSION)
    with pytest.raises(ValueError, match=r"worker tcp://127.0.0.1:\d+ has gr-phyfec 0.0.1"):
        phyfec.simulate(**RUN, scheduler=cluster.address)
    stranger.terminate()
    stranger.wait()


def test_a_worker_that_joins_late_checks_its_own_version():
    with pytest.raises(ValueError, match="a worker has gr-phyfec .* needs 0.0.1"):
        phyfec.sim.work.run_chunk("0.0.1", None, 0, 0, "block_errors", (0, 1, 0))


def test_a_scheduler_that_dies_ends_the_run_and_the_file_resumes(cluster, tmp_path):
    results = tmp_path / "run.json"
    watcher = once_under_way(results, cluster.scheduler.kill)
    with pytest.raises(OSError, match="lost the Dask scheduler"):
        phyfec.simulate(**RUN, scheduler=cluster.address, results=results)
    watcher.join()
    assert phyfec.simulate(results=results) == phyfec.simulate(**RUN)


def test_an_unreachable_scheduler_gets_one_line():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = "tcp://127.0.0.1:%d" % closed.getsockname()[1]
        done = subprocess.run(["phyfec", "simulate", RUN["codes"], "--ebn0", "1", "--scheduler",
                               address], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.count("\n") == 1 and address in done.stderr
