import json
import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

import netpump
from netpump.design.studies import batch
from netpump.design.studies.batch import Batch, Failure
from tests.benchmarks.samples import grid


def halves(whole, numbers):
    return [whole / number for number in numbers]


def test_one_failing_case_leaves_the_others_and_progress_counts_to_the_end():
    told = []
    with Batch(float, 12, None, lambda *progress: told.append(progress)) as runs:
        answers = runs.run("Halves", halves, [1, 0, 3, 4, 6], 3)
    assert [answers[0], *answers[2:]] == [12, 4, 3, 2]
    assert isinstance(answers[1], Failure) and "ZeroDivisionError" in answers[1].message
    assert told == [("Halves", 3, 5), ("Halves", 5, 5)]


class Lossy:
    """An executor whose first tasks die."""

    def __init__(self, dying=1000):
        self.dying = dying

    def submit(self, function, *arguments):
        future, self.dying = Future(), self.dying - 1
        if self.dying >= 0:
            future.set_exception(OSError("the worker died"))
        else:
            future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize(("dying", "lost"), [(0, None), (1, "2 of 3 cases"), (2, "every case")])
def test_cases_lost_with_a_worker_are_run_here_with_a_warning(dying, lost):
    with Batch(float, 12, Lossy(dying), None) as runs:
        assert runs.run("Halves", halves, [1, 2, 3], 2) == [12, 6, 4]
    warning = f"the workers failed on {lost} (OSError: the worker died), so they were solved on this machine instead"
    assert runs.warnings == ([warning] if lost else [])


def test_an_executor_that_is_shut_down_is_named_as_the_cause():
    with ThreadPoolExecutor(1) as threads:
        pass
    with Batch(float, 12, threads, None) as runs:
        assert runs.run("Halves", halves, [1, 2, 3], 2) == [12, 6, 4]
    assert "every case (RuntimeError: cannot schedule" in runs.warnings[0]


def test_threads_give_the_serial_results(write, networks):
    net, yard = netpump.load(write(grid(300).inp(), "grid.inp")), netpump.load(networks / "yard-ring-main.yaml")
    studies = [
        lambda **where: netpump.hydrants(net, flow="500 gpm", **where),
        lambda **where: netpump.outages(yard, **where),
        lambda **where: netpump.fire_duty(yard, together=2, **where),
        lambda **where: netpump.sweep(yard, {"H-NE.flow": ["10 gpm", "20 gpm"]}, **where),
    ]
    with ThreadPoolExecutor(3) as threads:
        for study in studies:
            assert study(executor=threads).to_dict() == study().to_dict()


def test_a_long_run_takes_another_core_even_from_an_unguarded_script(tmp_path):
    (tmp_path / "whose.py").write_text(
        "import os\ndef pids(solver, cases):\n    sum(range(2_000_000))\n    return [os.getpid()] * len(cases)\n"
    )
    (tmp_path / "script.py").write_text(
        "import whose\n"
        "from netpump.design.studies import batch\n"
        "batch.WORTH_SHARING, batch._cores = 0.01, lambda: 2\n"
        "with batch.Batch(float, 1, None, None) as runs:\n"
        "    print(len(set(runs.run('', whose.pids, range(8), 1))))\n"
    )
    root = os.pathsep.join(filter(None, [batch.__file__.rsplit("netpump", 1)[0], os.environ.get("PYTHONPATH")]))
    command, env = [sys.executable, tmp_path / "script.py"], os.environ | {"PYTHONPATH": root}
    done = subprocess.run(command, capture_output=True, text=True, env=env, timeout=120)
    assert (done.stdout, done.stderr) == ("2\n", "")


# Dask closes its sockets when it will, and warns of those that it has not come to.
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_dask_with_a_worker_stopped_midway_gives_the_serial_results(write, run, tmp_path):
    distributed = pytest.importorskip("distributed")
    path = write(grid(150).inp(), "grid.inp")
    serial, stopped = netpump.outages(netpump.load(path)).to_dict(), []
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        distributed.SpecCluster(
            scheduler={"cls": distributed.Scheduler, "options": on_loopback},
            workers={
                name: {"cls": distributed.Worker, "options": on_loopback | {"nthreads": 1, "local_directory": tmp_path}}
                for name in ("first", "second")
            },
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):

        def stop_one(label, done, count):
            if not stopped:
                stopped.append(done < count)
                cluster.sync(cluster.workers["first"].close, executor_wait=False)

        assert len(client.nthreads()) == 2
        study = netpump.outages(netpump.load(path), executor=client.get_executor(pure=False), progress=stop_one)
        assert stopped == [True] and study.to_dict() == serial
        assert len(client.nthreads()) == 1
        survivor, command = cluster.workers["second"].state, ("hydrants", path, "--flow", "30 L/s", "--json")
        before = survivor.executed_count
        remote = run(*command, "--scheduler", cluster.scheduler_address)
        assert json.loads(remote.stdout) == run(*command).json
        assert survivor.executed_count > before


def test_every_study_says_when_its_executor_fails(networks):
    yard = netpump.load(networks / "yard-ring-main.yaml")
    for study in (netpump.outages, netpump.compare_scenarios, netpump.hydrants, netpump.fire_duty):
        assert sum("OSError: the worker died" in warning for warning in study(yard, executor=Lossy()).warnings) == 1
