"""The command as a user runs it, and what survives a kill, a crash, a full disk or Windows."""

import csv
import errno
import fcntl
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import threading
import time
from itertools import takewhile
from pathlib import Path
from types import SimpleNamespace

import pytest
from machines import CONFIGS, ROOT, stored

from pipeline import load_spec, run_spec
from pipeline.batch import records, system, workers, workspace
from pipeline.batch.jobs import folder_name
from pipeline.cli import main
from pipeline.errors import SpecError

GOOD = (CONFIGS / "function-generator.toml").read_text()
JAMS = '[task]\nkind = "function"\ninput = [0, 26, 52]\noutput = [0, 29.4, 51.4]\n'
FAMILY = """
[task]
kind = "quick-return"
swing = 40
[family]
task.swing = [30, 40]
task.time_ratio = [1.1, 1.3]
"""
WITH_TABLE = '[task]\nkind = "motion"\nposes = "a.csv"\npivots = [[-144, 57], [85, 41]]\n'
TABLE = "0,0,0\n20,70,-50\n20,140,-80\n"
COMMAND = [sys.executable, "-m", "pipeline"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


def run(*arguments, until="synthesis"):
    return main(["run", *arguments, "--until", until])


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_exit_statuses_and_the_summary(capsys):
    good, jams, bad = (
        write("specs/güte 1.toml", GOOD),
        write("specs/=jams.toml", JAMS),
        write("specs/bad.toml", "[task"),
    )
    assert [run(good), run(good, jams), run("specs"), run("nowhere.toml")] == [0, 1, 2, 2]
    output = capsys.readouterr()
    assert "input 169.996" in output.out
    assert "this covers the linkage and its motion only" in output.out
    assert f"{bad}: line 1" in output.err
    run("specs")
    assert {row["job"]: row["status"] for row in rows("outputs/summary.csv")} == {
        "'=jams": "rejected",
        "bad": "invalid",
        "güte 1": "ok",
    }
    assert Path("outputs/index.html").read_text().count("<svg") == 2


def outdated():
    """The jobs that summary.csv calls out of date. index.html must agree."""
    table = rows("outputs/summary.csv")
    names = {row["job"] for row in table if "out of date" in " ".join(row.values())}
    assert ("out of date" in Path("outputs/index.html").read_text()) == bool(names)
    return names


def test_a_bad_spec_leaves_the_earlier_result_marked_until_it_is_mended():
    run(write("a.toml", GOOD))
    before = contents("outputs/a")
    assert run(write("a.toml", GOOD + "input = 3")) == 2
    assert (contents("outputs/a"), outdated()) == (before, {"a"})
    run(write("b.toml", GOOD))
    assert outdated() == {"a"}
    run(write("a.toml", GOOD))
    assert outdated() == set()


def test_designs_whose_spec_or_family_member_has_gone_are_marked():
    family = '[task]\nkind = "quick-return"\nswing = 40\n[family]\ntask.time_ratio = {}\n'
    run(write("a.toml", GOOD))
    run(write("f.toml", family.format([1.1])))
    [member] = [folder.name for folder in Path("outputs").glob("f_*")]
    Path("a.toml").unlink()
    run(write("f.toml", family.format([1.2])))
    assert outdated() == {"a", member}


def test_a_shorter_run_keeps_a_finished_jobs_files(capsys):
    run(write("a.toml", GOOD), until="export")
    write("outputs/a/bom.csv", "with my prices")
    before = contents("outputs/a")
    assert [run("a.toml", until="checks"), run("a.toml"), run("a.toml", "--force")] == [0, 0, 0]
    assert run_spec(load_spec("a.toml"), until="checks", out="outputs").ok
    assert "no shop files" not in capsys.readouterr().out
    assert rows("outputs/summary.csv")[0]["stage"] == "export"
    assert "assembly.step" in before
    assert contents("outputs/a") == before


@pytest.mark.parametrize(
    ("text", "until", "files"),
    [(JAMS, "export", {"report.html", "sketch.dxf"}), ('revision = "B"\n' + GOOD, "checks", set())],
)
def test_a_folder_never_mixes_two_designs_and_keeps_the_users_files(text, until, files):
    run(write("a.toml", GOOD), until="export")
    write("outputs/a/notes/quote.txt", "mine")
    write("outputs/a/cut/coupler_mm.dxf", "edited by me")
    run(write("a.toml", text), until=until)
    found = contents("outputs/a")
    assert set(found) == {
        "design.json",
        records.RECORD,
        "notes/quote.txt",
        "kept/cut/coupler_mm.dxf.1.kept",
        *files,
    }
    assert (found["notes/quote.txt"], found["kept/cut/coupler_mm.dxf.1.kept"]) == (
        b"mine",
        b"edited by me",
    )


def test_files_of_the_users_under_our_names_are_kept():
    write("outputs/a/design.json", "theirs")
    write("outputs/summary.csv", "theirs too")
    assert run(write("a.toml", GOOD)) == 0
    assert {b"theirs", b"theirs too"} < set(contents("outputs").values())


def test_a_rerun_skips_only_what_is_unchanged_and_whole(capsys):
    spec = write("a.toml", WITH_TABLE)
    write("a.csv", TABLE)

    def skipped(*flags, until="synthesis"):
        assert run(spec, *flags, until=until) == 0
        return "skipped" in capsys.readouterr().out

    assert [skipped(), skipped(), skipped("--force")] == [False, True, False]
    assert [skipped(until="checks"), skipped()] == [False, True]
    write("a.csv", TABLE.replace("140", "141"))
    assert [skipped(), skipped()] == [False, True]
    os.truncate("outputs/a/design.json", 100)
    assert [skipped(), skipped()] == [False, True]
    assert set(contents("outputs/a")) == {"design.json", records.RECORD}


def test_two_specs_with_one_stem_keep_their_own_folders():
    first, second = write("x/a.toml", GOOD), write("y/a.toml", JAMS)
    for specs in ([first], [second], [second, first]):
        run(*specs)
    assert [stored(Path("outputs", name))["status"] for name in ("a", "a-2")] == ["ok", "rejected"]


def test_a_family_gets_a_job_for_each_combination_and_a_table():
    assert run(write("f.toml", FAMILY), "--jobs", "2") == 0
    table = rows("outputs/f.family.csv")
    assert [(row["task.swing"], row["task.time_ratio"]) for row in table[1:3]] == [
        ("30", "1.3"),
        ("40", "1.1"),
    ]
    for row in table:
        assert float(row["input (mm)"]) == pytest.approx(
            stored(Path("outputs", row["job"]))["lengths"]["input"], rel=1e-5
        )


def test_where_folders_cannot_be_exchanged_a_killed_swap_is_undone(monkeypatch):
    monkeypatch.setattr(system, "exchange", lambda *_: False)
    run(write("a.toml", GOOD))
    write("outputs/a/mine.txt", "mine")
    aside = Path("outputs", workspace.WORK, "killed", workspace.ASIDE)
    aside.mkdir(parents=True)
    Path("outputs/a").rename(aside / "a")
    assert run(write("a.toml", JAMS)) == 1
    assert (stored(Path("outputs/a"))["status"], contents("outputs/a")["mine.txt"]) == (
        "rejected",
        b"mine",
    )


def started(*arguments, first_line="[1/"):
    """A batch that has finished its first job."""
    process = subprocess.Popen(
        [*COMMAND, "run", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A background shell has Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert process.stdout.readline().startswith(first_line)
    return process


def whole_jobs():
    found = {folder.name: records.read_record(folder) for folder in Path("outputs").glob("f_*")}
    assert all(
        records.unchanged(Path("outputs", name), record.fingerprint, record.until)
        for name, record in found.items()
    )
    return [record.result.figures["stage"] for record in found.values()]


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_batch_stopped_midway_loses_nothing_and_the_rerun_completes(blow):
    run(write("f.toml", FAMILY))
    process = started("f.toml", "--until", "checks", "--jobs", "1")
    os.killpg(process.pid, blow)
    assert "Traceback" not in process.communicate()[1]
    assert (len(whole_jobs()), set(whole_jobs())) == (4, {"synthesis", "checks"})
    assert run("f.toml", until="checks") == 0
    assert (whole_jobs(), Path("outputs", workspace.WORK).exists()) == (["checks"] * 4, False)


@linux
def test_a_crashed_worker_costs_one_job():
    run(write("f.toml", FAMILY))
    process = started("f.toml", "--until", "checks", "--jobs", "1")
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if (
                f"PPid:\t{process.pid}\n" in status.read_text()
                and b"spawn_main" in status.with_name("cmdline").read_bytes()
            ):
                os.kill(int(status.parent.name), signal.SIGSEGV)
        except OSError:  # some other process ended meanwhile
            continue
    assert "its worker died" in process.communicate()[1]
    assert (process.returncode, sorted(whole_jobs())) == (2, ["checks"] * 3 + ["synthesis"])


def test_a_full_disk_leaves_the_earlier_result():
    run(write("a.toml", GOOD))
    before = contents("outputs/a")

    def small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = subprocess.run(
        [*COMMAND, "run", "a.toml"],
        capture_output=True,
        text=True,
        preexec_fn=small_files_only,
        check=False,
    )
    assert (done.returncode, contents("outputs/a")) == (2, before)
    assert "could not be written" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_missing_libgl_says_what_to_install(monkeypatch):
    write("broken/cadquery.py", "raise ImportError('libGL.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(["broken", str(ROOT)]))
    done = subprocess.run(
        [*COMMAND, "run", write("a.toml", GOOD)], capture_output=True, text=True, check=False
    )
    assert (done.returncode, "apt-get install libgl1" in done.stderr) == (2, True)


def test_a_terminal_gets_a_progress_bar_and_a_ruled_table(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    reader, terminal = pty.openpty()
    process = subprocess.Popen(
        [
            *COMMAND,
            "run",
            write("a.toml", GOOD),
            write("[red]b.toml", JAMS),
            "--until",
            "synthesis",
        ],
        stdout=terminal,
    )
    os.set_blocking(reader, False)
    seen, running = b"", True
    while running:
        running = process.poll() is None
        time.sleep(0.05)
        try:
            while True:
                seen += os.read(reader, 1 << 16)
        except BlockingIOError:
            continue
    assert all(piece in seen.decode() for piece in ("━", "2/2", "│ [red]b"))


def test_new_and_schema(capsys):
    assert [main(["new", "path", "p.toml"]), main(["new", "path", "p.toml"])] == [0, 2]
    capsys.readouterr()
    main(["schema"])
    assert (
        "transmission" in json.loads(capsys.readouterr().out)["properties"]["limits"]["properties"]
    )


@pytest.mark.parametrize(
    "kind",
    [
        "function",
        "quick-return",
        "derivatives",
        "motion",
        "path",
        "dwell",
        "constant-speed",
        "linkage",
    ],
)
def test_each_new_spec_builds_as_it_stands(kind, capsys):
    main(["new", kind])
    assert run(write("new.toml", capsys.readouterr().out), until="checks") == 0
    assert [f for f in stored(Path("outputs/new"))["findings"] if f["severity"] != "note"] == []


def test_watch_reruns_on_a_saved_spec_a_missing_table_and_a_new_spec():
    write("specs/a.toml", GOOD)
    process = started("specs", "--watch", "--until", "synthesis", first_line="a: ok")

    def next_round():
        lines = iter(process.stdout.readline, "")
        return "".join(takewhile(lambda line: not line.startswith("Watching"), lines))

    guard = threading.Timer(120, process.kill)
    guard.start()
    try:
        next_round()
        write("specs/a.toml", WITH_TABLE)
        next_round()
        assert outdated() == {"a"}
        write("specs/a.csv", TABLE)
        assert "a: ok" in next_round()
        write("specs/b.toml", JAMS)
        shown = next_round()
        assert "b: rejected" in shown
        assert "skipped" in shown
    finally:
        guard.cancel()
        process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130


def test_without_locks_a_second_run_leaves_the_firsts_drafts(monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", no_locks)
    with workspace.workspace(Path("outputs")) as work:
        (work / "draft").write_text("half done")
        assert run(write("a.toml", GOOD)) == 0
        assert (work / "draft").read_text() == "half done"
        assert work.stat().st_mode == Path("outputs").stat().st_mode  # not its owner's alone


@pytest.fixture
def windows(monkeypatch):
    """Takes the paths that Windows would, with its lock played by flock."""

    def locking(handle, *_):
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.setattr(system, "PAUSE", 0.01)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))


def hold_open(monkeypatch, name, times):
    """Refuse renames of `name`, as Windows does while a program has it, or a file in it, open."""
    rename = os.replace
    refusals = iter(range(times))

    def replace(old, new):
        if Path(name) in (Path(old), Path(new)) and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(old, new)

    monkeypatch.setattr(os, "replace", replace)


def test_on_windows_two_runs_take_turns(windows):
    second = threading.Thread(target=run, args=[write("a.toml", GOOD)])
    with workspace.workspace(Path("outputs")) as work:
        second.start()
        second.join(0.5)
        assert work.exists()
        assert not Path("outputs/a").exists()
    second.join()
    assert stored(Path("outputs/a"))["status"] == "ok"


def test_on_windows_a_spec_may_be_on_another_drive(windows, monkeypatch, capsys):
    def across_drives(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    monkeypatch.setattr(os.path, "relpath", across_drives)
    assert [run(write("a.toml", GOOD)), run("a.toml")] == [0, 0]
    assert "skipped" in capsys.readouterr().out
    assert outdated() == set()


def test_on_windows_an_open_file_costs_only_its_own_job(windows, monkeypatch, capsys):
    run(write("a.toml", GOOD))
    before = contents("outputs/a")
    hold_open(monkeypatch, "outputs/a", times=system.RENAME_TRIES + 2)
    assert run(write("a.toml", JAMS)) == 2
    assert "close what is open there" in capsys.readouterr().err
    assert (contents("outputs/a"), outdated()) == (before, {"a"})
    assert run("a.toml") == 1  # held for a moment only, as by a virus scanner
    assert outdated() == set()


def test_on_windows_a_summary_open_in_excel_stops_nothing_else(windows, monkeypatch, capsys):
    run(write("first.toml", GOOD))
    hold_open(monkeypatch, "outputs/summary.csv", times=1000)
    assert run(write("second.toml", GOOD)) == 2
    assert "summary.csv: it could not be replaced" in capsys.readouterr().err
    assert "second/design.json" in Path("outputs/index.html").read_text()


@pytest.mark.parametrize(
    ("stem", "name"),
    [("lid: 2?", "lid- 2-"), ("nul.v2", "job-nul.v2"), ("console", "console"), ("a. ", "a")],
)
def test_on_windows_a_folder_gets_a_name_that_it_can_have(windows, stem, name):
    assert folder_name(Path("outputs"), stem, "a.toml") == name


def test_on_windows_the_callers_process_never_exports(windows, monkeypatch):
    monkeypatch.setattr(workers, "run_job", None)  # in this process only
    assert run(write("a.toml", JAMS), until="export") == 1
    design = run_spec(load_spec("a.toml"), out="trials")
    assert (design.folder / "report.html").is_file()


def test_a_call_in_another_process_raises_its_error_here():
    with pytest.raises(SpecError, match="no such file"):
        system.call_apart(load_spec, "nowhere.toml")
