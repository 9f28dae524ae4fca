"""The command, as a user runs it: exit statuses, reruns, and what survives a kill, a crash or a full disk."""

import csv
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from machines import CONFIGS, ROOT, stored

from pipeline.batch import folders
from pipeline.cli import main

GOOD = (CONFIGS / "function-generator.toml").read_text()
JAMS = '[task]\nkind = "function"\ninput = [0, 26, 52]\noutput = [0, 29.4, 51.4]\n'
FAMILY = (
    '[task]\nkind = "quick-return"\nswing = 40\n[family]\ntask.swing = [30, 40, 50, 60]\ntask.time_ratio = [1.1,'
    " 1.2, 1.3]\n"
)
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
    assert f"{bad}: this is not valid TOML" in output.err
    run("specs")
    assert {row["job"]: row["status"] for row in rows("outputs/summary.csv")} == {
        "'=jams": "rejected",
        "bad": "invalid",
        "güte 1": "ok",
    }
    assert Path("outputs/index.html").read_text().count("<svg") == 2


def test_a_bad_spec_leaves_the_earlier_result():
    run(write("a.toml", GOOD))
    before = contents("outputs")
    assert run(write("a.toml", GOOD + "input = 3")) == 2
    assert contents("outputs") == before


@pytest.mark.parametrize(
    ("text", "until", "files"),
    [(JAMS, "export", {"report.html", "sketch.dxf"}), (GOOD, "checks", set())],
)
def test_a_folder_never_mixes_two_designs_and_keeps_the_users_files(text, until, files):
    run(write("a.toml", GOOD), until="export")
    write("outputs/a/notes/quote.txt", "mine")
    write("outputs/a/cut/coupler_mm.dxf", "edited by me")
    run(write("a.toml", text), until=until)
    found = contents("outputs/a")
    assert set(found) == {
        "design.json",
        folders.RECORD,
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
    spec = write(
        "a.toml", '[task]\nkind = "motion"\nposes = "a.csv"\npivots = [[-144, 57], [85, 41]]\n'
    )
    write("a.csv", "0,0,0\n20,70,-50\n20,140,-80\n")

    def skipped(*flags, until="synthesis"):
        assert run(spec, *flags, until=until) == 0
        return "skipped" in capsys.readouterr().out

    assert [skipped(), skipped(), skipped("--force"), skipped(until="checks"), skipped()] == [
        False,
        True,
        False,
        False,
        False,
    ]
    write("a.csv", "0,0,0\n20,70,-50\n20,141,-80\n")
    assert [skipped(), skipped()] == [False, True]
    os.truncate("outputs/a/design.json", 100)
    assert [skipped(), skipped(), set(contents("outputs/a"))] == [
        False,
        True,
        {"design.json", folders.RECORD},
    ]


def test_two_specs_with_one_stem_keep_their_own_folders():
    first, second = write("x/a.toml", GOOD), write("y/a.toml", JAMS)
    for specs in ([first], [second], [second, first]):
        run(*specs)
    assert [stored(Path("outputs", name))["status"] for name in ("a", "a-2")] == ["ok", "rejected"]


def test_a_family_gets_a_job_for_each_combination_and_a_table():
    assert run(write("f.toml", FAMILY), "--jobs", "2") == 0
    table = rows("outputs/f.family.csv")
    assert [(row["task.swing"], row["task.time_ratio"]) for row in table[2:4]] == [
        ("30", "1.3"),
        ("40", "1.1"),
    ]
    for row in table:
        assert float(row["input (mm)"]) == pytest.approx(
            stored(Path("outputs", row["job"]))["lengths"]["input"], rel=1e-5
        )


def test_where_folders_cannot_be_exchanged_a_killed_swap_is_undone(monkeypatch):
    monkeypatch.setattr(folders, "_exchange", lambda *_: False)
    run(write("a.toml", GOOD))
    write("outputs/a/mine.txt", "mine")
    aside = Path("outputs", folders.WORK, "killed", folders.ASIDE)
    aside.mkdir(parents=True)
    Path("outputs/a").rename(aside / "a")
    assert run(write("a.toml", JAMS)) == 1
    assert (stored(Path("outputs/a"))["status"], contents("outputs/a")["mine.txt"]) == (
        "rejected",
        b"mine",
    )


def started(*arguments):
    """A batch that has finished its first job."""
    process = subprocess.Popen(
        [*COMMAND, "run", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background shell has it ignored
    )
    assert process.stdout.readline().startswith("[1/")
    return process


def whole_jobs():
    records = {folder.name: folders.read_record(folder) for folder in Path("outputs").glob("f_*")}
    assert all(
        folders.unchanged(Path("outputs", name), record.fingerprint)
        for name, record in records.items()
    )
    return [record.result.figures["stage"] for record in records.values()]


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_batch_stopped_midway_loses_nothing_and_the_rerun_completes(blow):
    run(write("f.toml", FAMILY))
    process = started("f.toml", "--until", "checks", "--jobs", "1")
    os.killpg(process.pid, blow)
    assert "Traceback" not in process.communicate()[1]
    assert (len(whole_jobs()), set(whole_jobs())) == (12, {"synthesis", "checks"})
    assert run("f.toml", until="checks") == 0
    assert (whole_jobs(), Path("outputs", folders.WORK).exists()) == (["checks"] * 12, False)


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
    assert (process.returncode, sorted(whole_jobs())) == (2, ["checks"] * 11 + ["synthesis"])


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
