"""A lone job's STEP files are written in a second process, and come out the same."""

import os
import subprocess
import sys
import time
from functools import partial

import pytest
from machines import CONFIGS, ROOT

from pipeline.export.spare_core import meanwhile, standing_by

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture
def no_kernel(monkeypatch):
    monkeypatch.delitem(sys.modules, "cadquery", raising=False)


def nothing():
    pass


def sign(file):
    file.write_text(str(os.getpid()))


def writer_of(file):
    with meanwhile(partial(sign, file)):
        pass
    return int(file.read_text())


def test_the_process_that_prepared_does_the_first_work_and_no_other(no_kernel, tmp_path):
    prepared = tmp_path / "prepared"
    with standing_by(partial(sign, prepared)):
        first = writer_of(tmp_path / "first")
        second = writer_of(tmp_path / "second")
    assert first == int(prepared.read_text())
    assert first != os.getpid()
    assert second == os.getpid()


def test_the_work_stays_here_if_none_stands_by(no_kernel, tmp_path):
    assert writer_of(tmp_path / "file") == os.getpid()


def test_a_process_with_the_kernel_is_never_forked(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "cadquery", object())
    with standing_by(nothing):
        assert writer_of(tmp_path / "file") == os.getpid()


def test_the_work_is_done_here_if_the_other_process_has_died(no_kernel, tmp_path):
    with standing_by(partial(os._exit, 1)):
        assert writer_of(tmp_path / "file") == os.getpid()


def test_a_failure_elsewhere_is_raised_here(no_kernel, tmp_path):
    homeless = tmp_path / "no folder" / "file"
    with pytest.raises(FileNotFoundError), standing_by(nothing):
        writer_of(homeless)


def test_an_interrupt_leaves_no_process_behind(no_kernel):
    reading, writing = os.pipe()

    def endless():
        os.write(writing, str(os.getpid()).encode())
        time.sleep(600)

    with pytest.raises(KeyboardInterrupt), standing_by(endless):
        child = int(os.read(reading, 20))
        raise KeyboardInterrupt
    os.close(reading)
    os.close(writing)
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)


def test_the_files_are_the_same_with_one_process_as_with_two(tmp_path):
    written = []
    for jobs in ("1", "2"):
        out = tmp_path / jobs
        spec = CONFIGS / "function-generator.toml"
        command = [sys.executable, "-m", "pipeline", "run", spec, "--out", out, "--jobs", jobs]
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        files = [path for path in (out / spec.stem).rglob("[!.]*") if path.is_file()]
        written.append({path.relative_to(out).as_posix(): path.read_bytes() for path in files})
    assert "function-generator/drawings.pdf" in written[0]
    assert written[0] == written[1]
