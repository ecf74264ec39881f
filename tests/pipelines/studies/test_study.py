import errno
import json
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from spotweld.pipelines import analyse, load_joint, size, study
from spotweld.pipelines.analysis.inputs import Question
from spotweld.pipelines.studies import workers
from spotweld.pipelines.studies.plan import Job, Plan
from spotweld.pipelines.studies.shares import Shares

STORED = Path(__file__).parents[2] / "stored"
GRID = ["study", "sts", "--diameter", "3:8:8", "--thickness", "0.6:3:18", "--jobs", "2"]
CLI = [sys.executable, "-m", "spotweld.pipelines"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    subprocess.run([*CLI, *GRID, "--out", folder], check=True, capture_output=True)
    return pd.read_csv(folder / "results.csv")


def finished(folder):
    journal = folder / "rows.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_rows_match_direct_analyses(whole):
    assert len(whole) == 144
    assert set(whole.status) == {"ok"}
    for row in whole.sample(12, random_state=0).itertuples():
        direct = analyse("sts", diameter=row.diameter_mm, thickness=row.thickness_mm)
        for key in ("sx_1mm_mpa", "tau_max_mpa", "rotation_deg", "keff_mpa_sqrt_m", "axial_n", "cycles", "strength_n"):
            assert getattr(row, key) == pytest.approx(getattr(direct, key), rel=1e-4)
        for name, prediction in direct.predictions.items():
            assert getattr(row, f"{name}_cycles") == pytest.approx(prediction["cycles"], rel=1e-4)


def test_the_number_of_workers_changes_no_row(whole):
    rows = pd.DataFrame(study("sts", diameter="3:8:8", thickness="0.6:3:18", jobs=3))
    assert rows.cycles.tolist() == pytest.approx(whole.cycles.tolist(), rel=1e-8)


def test_one_sheet_of_a_joint_file_at_many_thicknesses_and_loads():
    joint, key = STORED / "joint-1.toml", f"sheet.{load_joint(STORED / 'joint-1.toml').sheets[0].name}.thickness"
    rows = list(study(joint, set={key: [0.01, *np.linspace(2.4, 0.7, 20)]}, load=[200, 350], case="pull", jobs=1))
    assert [row["status"][:10] for row in rows] == ["impossible"] * 2 + ["ok"] * 40
    for row in rows[2::7]:
        direct = analyse(joint, set={key: row[f"{key}_mm"]}, load=row["load_n"], case="pull")
        assert (row["cycles"], row["rotation_deg"]) == pytest.approx((direct.cycles, direct.rotation_deg), rel=5e-4)


def test_an_impossible_case_is_a_row_and_the_result_goes_into_pandas():
    table = pd.DataFrame(study("std", pitch="4,30", load=[1000, 2000], jobs=1))
    assert table.status.str[:10].tolist() == ["impossible"] * 2 + ["ok"] * 2
    assert "overlap" in table.status[0]
    assert table.sx_1mm_mpa[2:].tolist() == pytest.approx([681 / 4, 681 / 2], rel=0.005)


def test_the_power_law_of_a_known_formula():
    """Nordberg's strength is 14·t + 3 whatever the diameter."""
    law = study("sts", diameter=[4, 6], thickness=[1, 2], jobs=1).power_laws["line_load_strength_n"]
    assert law["exponents"] == pytest.approx({"diameter": 0, "thickness": 0.8667}, abs=1e-3)
    assert law["max_residual_percent"] < 1e-3


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL", "full disk"])
def test_a_stopped_study_resumes_to_the_same_table(tmp_path, whole, as_json, stop):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    child = subprocess.Popen(
        [*CLI, *GRID, "--out", tmp_path], stderr=subprocess.PIPE, preexec_fn=small_disk if stop == "full disk" else None
    )
    if stop != "full disk":
        wait_for(lambda: finished(tmp_path) > 10)
        child.send_signal(getattr(signal, stop))
    assert b"Traceback" not in child.communicate()[1]  # which also waits for the workers to end
    assert child.returncode != 0
    done = finished(tmp_path)
    assert 0 < done < 144
    assert as_json(*GRID, "--out", tmp_path)["computed"] == 144 - done
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "results.csv"), whole)


FAULTY = """
import os, time
from spotweld.pipelines.studies import cases, supervisor
sound = cases.evaluate
def evaluate(job, point):
    {4: os.abort, 5: lambda: time.sleep(100)}.get(point["diameter"], int)()
    return sound(job, point)
cases.evaluate = evaluate
supervisor.supervise()
"""


def test_a_crash_or_a_hang_is_a_row_and_is_tried_again_later(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "COMMAND", [sys.executable, "-c", FAULTY])
        statuses = [row["status"] for row in study(diameter="3:6:4", jobs=1, timeout=4, out=tmp_path)]
    assert [status[:22] for status in statuses] == ["ok", "failed: the worker cra", "failed: no result in 4", "ok"]
    again = study(diameter="3:6:4", out=tmp_path)
    assert (again.computed, again.ok) == (2, 4)


SLOW = """
import time
from spotweld.fem.reuse.drawing import Drawing
from spotweld.pipelines.studies import supervisor
sound = Drawing.solve
Drawing.solve = lambda drawing: time.sleep(1) or sound(drawing)
supervisor.supervise()
"""


def test_each_solution_that_a_case_waits_for_has_the_timeout_to_itself(monkeypatch):
    monkeypatch.setattr(workers, "COMMAND", [sys.executable, "-c", SLOW])
    assert study(thickness="1:2:40", jobs=1, timeout=4).ok == 40


@pytest.mark.parametrize(
    ("values", "swept"),
    [
        ({"thickness": "1:2:33"}, "thickness"),
        ({"thickness": "1,2,3", "thickness2": "1:2:13"}, "thickness2"),
        ({"thickness": "1:2:32", "load": "100:900:9"}, None),
        ({"thickness": "1:2:12", "diameter": "3:8:9"}, None),
        ({"thickness": "1:2:13", "thickness2": "1,2,3"}, "thickness"),
        ({"diameter": "3:8:36"}, None),
        ({"diameter": "3:8:37", "thickness": "1,2"}, "diameter"),
        ({"diameter": "3:8:37", "thickness": "1:2:13"}, "thickness"),
    ],
)
def test_only_a_study_of_many_sizes_and_many_solutions_is_interpolated(values, swept):
    question = Question(1e6, 0.5, None, None, "rigid")
    job = Plan.of([Job("sts", None, None, question)], values).job(0)
    assert (job.swept and job.swept.name) == swept
    assert Plan.of([Job("sts", None, None, replace(question, nugget="solid"))], values).job(0).swept is None


def test_the_cases_of_one_interpolation_follow_each_other():
    values = {"diameter": "4:5:20", "thickness": "1,2,3", "load": "100,200"}
    plan = Plan.of([Job("sts", None, None, Question())], values)
    pending = [index for index in range(len(plan)) if index % 7]
    order = [index for batch in plan.batches(pending, 16) for index in batch]
    assert order == sorted(pending, key=lambda index: plan.point(index)["thickness"])


def test_rows_that_are_interpolated_over_diameter_are_those_of_analyse():
    fixed = {"thickness2": 1.7, "load": 900}
    rows = study(diameter="4.1:5.3:25", thickness="0.8,1.3", **fixed)
    for row in (rows[5], rows[18], rows[41]):
        exact = analyse("sts", diameter=row["diameter_mm"], thickness=row["thickness_mm"], **fixed)
        for key in ("sx_1mm_mpa", "local_rotation_deg", "keff_mpa_sqrt_m", "cycles"):
            assert row[key] == pytest.approx(getattr(exact, key), rel=1e-4)


def test_the_process_that_gathers_a_study_loads_no_solver():
    code = (
        "import sys, spotweld.pipelines as p; assert p.study(diameter='4,5').ok == 2; sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_workers_start_on_their_own_where_they_cannot_be_forked(monkeypatch):
    spawning = "from spotweld.pipelines.studies import supervisor as s; s.START = 'spawn'; s.supervise()"
    monkeypatch.setattr(workers, "COMMAND", [sys.executable, "-c", spawning])
    assert study(diameter=[4, 5], jobs=2).ok == 2


def test_a_study_that_loses_its_supervisor_says_so_and_resumes(tmp_path, monkeypatch):
    murderous = FAULTY.replace("os.abort", "lambda: time.sleep(0.5) or os.kill(os.getppid(), 9)")
    with monkeypatch.context() as patch:
        patch.setattr(workers, "COMMAND", [sys.executable, "-c", murderous])
        with pytest.raises(ChildProcessError, match="the same command resumes"):
            study(diameter=[3, 4], jobs=1, out=tmp_path)
    again = study(diameter=[3, 4], out=tmp_path)
    assert (again.computed, again.ok) == (1, 2)


def test_no_process_outlives_a_study_that_is_killed_while_a_case_hangs(tmp_path):
    script = f"from spotweld.pipelines.studies import workers, workflow\nworkers.COMMAND[1:] = '-c', {FAULTY!r}"
    script += f"\nworkflow.study(diameter=[3, 5], jobs=2, out={str(tmp_path)!r})"
    child = subprocess.Popen([sys.executable, "-c", script])
    wait_for(lambda: finished(tmp_path))
    others = psutil.Process(child.pid).children(recursive=True)
    child.kill()
    child.wait()
    assert others

    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(lambda: all(map(has_ended, others)), 60)


def test_an_idle_worker_helps_at_the_far_end_and_the_owner_does_not_wait_for_it():
    shares = Shares([[0], [1], [2, 3], [4], [5], [6], [7]], workers=2, cases=8)
    assert [shares.take(1) for _ in range(5)] == [[5], [6], [7], [4], [2, 3]]
    assert [shares.finish(index) for index in (4, 2, 2)] == [True, True, False]
    assert [shares.take(0) for _ in range(4)] == [[0], [1], [3], []]
    assert shares.take(1) == []


def test_other_folders_are_refused_untouched(tmp_path, refused):
    study(diameter=[4, 5], out=tmp_path / "a", jobs=1)
    before = {path: path.read_bytes() for path in (tmp_path / "a").iterdir()}
    assert "another study" in refused("study", "--diameter", "4,6", "--out", tmp_path / "a")
    assert "not this study's" in refused("study", "--diameter", "4,6", "--out", tmp_path)
    assert {path: path.read_bytes() for path in (tmp_path / "a").iterdir()} == before
    assert {"numpy", "gmsh", "spotweld"} < json.loads((tmp_path / "a" / "study.json").read_text())["libraries"].keys()


def test_version_1_opens_without_recomputing(tmp_path):
    shutil.copytree(STORED / "study-1", tmp_path / "s")
    result = study("sts", diameter=[5, 40], stress=100, out=tmp_path / "s")
    assert (result.computed, result.ok, result.impossible) == (0, 1, 1)
    assert result[0]["sx_1mm_mpa"] == pytest.approx(1054, rel=0.005)


def test_a_study_of_a_version_1_joint_file_opens_without_recomputing(tmp_path):
    shutil.copytree(STORED / "study-2-joint-1", tmp_path / "s")
    result = study(STORED / "joint-1.toml", diameter=[4, 6], case="pull", out=tmp_path / "s")
    assert (result.computed, result.ok) == (0, 2)


def test_version_2_opens_without_recomputing(tmp_path):
    shutil.copytree(STORED / "study-2", tmp_path / "s")
    result = study("sts", diameter=[5, 40], stress=100, nugget="solid", survival=0.977, out=tmp_path / "s")
    assert (result.computed, result.ok, result.impossible) == (0, 1, 1)
    assert result[0]["sx_1mm_mpa"] == pytest.approx(976, rel=0.005)


STUDY_2 = {"diameter": [5, 40], "stress": 100, "nugget": "solid", "survival": 0.977}


def test_a_finished_study_of_the_earlier_rule_keeps_its_lives_and_says_so(tmp_path):
    shutil.copytree(STORED / "study-2", tmp_path / "s")
    stored = json.loads((STORED / "study-2" / "rows.jsonl").read_text().splitlines()[1])[1]
    for _ in range(2):
        result = study("sts", out=tmp_path / "s", **STUDY_2)
        assert {key: result[0][key] for key in stored} == stored
        assert "earlier spotweld" in result.warnings[0]


@pytest.mark.parametrize("was_interrupted", [False, True])
def test_an_unfinished_study_of_the_earlier_rule_starts_again_and_its_rows_are_kept(tmp_path, was_interrupted):
    folder = shutil.copytree(STORED / "study-2", tmp_path / "s")
    first_row = (folder / "rows.jsonl").read_text().splitlines(keepends=True)[1]
    (folder / "rows.jsonl").write_text(first_row)
    if was_interrupted:  # after the rows were put aside, and before the header was written
        shutil.copytree(folder, folder / "version-2")
        (folder / "rows.jsonl").unlink()
    result = study("sts", out=folder, **STUDY_2)
    assert (result.computed, "version-2" in result.warnings[0]) == (2, True)
    assert result[0]["cycles"] == pytest.approx(analyse("sts", **STUDY_2 | {"diameter": 5}).cycles)
    assert result[0]["cycles"] < json.loads(first_row)[1]["cycles"] / 2
    assert (folder / "version-2" / "rows.jsonl").read_text() == first_row
    assert study("sts", out=folder, **STUDY_2).computed == 0


def test_version_3_opens_without_recomputing(tmp_path):
    shutil.copytree(STORED / "study-3", tmp_path / "s")
    result = study("sts", out=tmp_path / "s", **STUDY_2)
    assert (result.computed, result.ok, result.impossible, result[0]["covers_error"]) == (0, 1, 1, True)
    assert not any("earlier" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--diameter 3:8:2000 --thickness 1:2:2000", "4,000,000 cases"),
        ("--diameter 3:8:1e15", "up to 1,000,000"),
        ("--diameter 3:8", "start:stop:count"),
        ("--diameter 3:8:0", "2 or more"),
        ("--diameter 3,nan", "allowed"),
        ("--diameter 3,4 --thickness -1", "thickness is -1"),
        ("--pitch 10,20", "sts has no pitch"),
        ("--diameter 3,4 --jobs 0", "jobs is 0"),
    ],
)
def test_refusals(refused, words, cause):
    assert cause in refused("study", *words.split())


def test_a_joint_file():
    rows = list(study(STORED / "joint-1.toml", diameter=[4, 6], case="pull", load=300, jobs=1))
    assert rows[1]["cycles"] == pytest.approx(
        analyse(STORED / "joint-1.toml", diameter=6, case="pull", load=300).cycles
    )


@posix
def test_a_dask_cluster_that_loses_a_worker(tmp_path, whole):
    pytest.importorskip("distributed")
    dask, quiet = [sys.executable, "-m", "dask"], {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "s.json",
    ]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet)]
    try:
        wait_for(lambda: (tmp_path / "s.json").exists() and (tmp_path / "s.json").read_text().endswith("}"))
        address, out = json.loads((tmp_path / "s.json").read_text())["address"], tmp_path / "out"
        processes += [
            subprocess.Popen([*dask, "worker", "--nthreads", "1", "--no-nanny", *local], **quiet) for _ in "ab"
        ]
        processes.append(
            subprocess.Popen([*CLI, *GRID[:-2], "--scheduler", address, "--out", out], stdout=subprocess.DEVNULL)
        )
        wait_for(lambda: finished(out) > 0)
        processes[1].kill()
        assert finished(out) < 144
        assert processes[-1].wait(180) == 0
        pd.testing.assert_frame_equal(pd.read_csv(out / "results.csv"), whole)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_whose_workers_are_gone_is_given_up_with_the_rows_kept(tmp_path, monkeypatch, capsys):
    from distributed import LocalCluster

    for name, seconds in (("GLANCE", 0.05), ("QUIET_WAIT", 0.1), ("FIRST_WAIT", 0.6)):
        monkeypatch.setattr(f"spotweld.pipelines.parallel.machines.{name}", seconds)
    grid = {"diameter": [4, 5, 6], "out": tmp_path}
    study("sts", jobs=1, **grid)
    journal = tmp_path / "rows.jsonl"
    first = journal.read_text().splitlines(keepends=True)[0]
    journal.write_text(first)
    empty = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with empty as cluster, pytest.raises(ConnectionError, match=r"has had no worker.*rows are kept"):
        study("sts", scheduler=cluster.scheduler_address, **grid)
    assert "the cluster has no workers" in capsys.readouterr().err
    assert journal.read_text() == first


@pytest.mark.skipif(sys.platform == "win32", reason="it has no flock")
def test_a_folder_without_locks_works_with_a_warning(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    result = study("sts", diameter=[4, 5], out=tmp_path, jobs=1)
    assert finished(tmp_path) == 2
    assert any("without locks" in warning for warning in result.warnings)


def test_size_finds_the_smallest(as_json):
    found = as_json("size", "sts", "--load", 1000, "--cycles", 1e6)["size_mm"]
    assert analyse(diameter=found, load=1000).cycles >= 1e6 > analyse(diameter=found - 0.01, load=1000).cycles
    # Nordberg: 2 × 1000 N = 70·(14·t + 3)
    assert size(vary="thickness", load=1000, ratio=0.05, cycles=2e6, predictor="line_load").size_mm == 1.83


def test_the_plot_of_a_sizing_ends_where_the_text_would_say_over():
    (ax,) = size(thickness=2.4, load=600, predictor="lbf").plot().axes
    assert max(ax.lines[0].get_ydata()) > 1e10
    assert ax.get_ylim()[1] == 1e9
    (ax,) = size(thickness=2.4, load=100, predictor="lbf").plot().axes
    assert 1e9 < min(ax.lines[0].get_ydata()) < ax.get_ylim()[1]


def test_size_says_when_nothing_will_do(command, refused):
    assert "no diameter that was solved reaches" in command("size", "--load", 9000)[1]
    assert size(load=9000, width=10).best_mm == pytest.approx(7.8, abs=0.011)  # the largest that fits
    assert "not valid" in refused("size", "sst", "--predictor", "davidson")
