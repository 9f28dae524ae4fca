"""A lone job's drawings are written in a second process, and come out the same."""

import os
import subprocess
import sys
import time

import pytest
from machines import CONFIGS, ROOT

from pipeline.export.spare_core import meanwhile, offering

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture
def no_kernel(monkeypatch):
    monkeypatch.delitem(sys.modules, "cadquery", raising=False)


def writer_of(file, offered):
    with offering(offered), meanwhile(lambda: file.write_text(str(os.getpid()))):
        pass
    return int(file.read_text())


def test_the_work_goes_elsewhere_only_if_a_core_is_offered(no_kernel, tmp_path):
    assert writer_of(tmp_path / "offered", True) != os.getpid()
    assert writer_of(tmp_path / "kept", False) == os.getpid()


def test_a_process_with_the_kernel_is_never_forked(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "cadquery", object())
    assert writer_of(tmp_path / "file", True) == os.getpid()


def test_a_failure_elsewhere_is_raised_here(no_kernel, tmp_path):
    homeless = tmp_path / "no folder" / "file"
    with pytest.raises(FileNotFoundError):
        writer_of(homeless, True)


def test_an_interrupt_leaves_no_process_behind(no_kernel, tmp_path):
    reading, writing = os.pipe()

    def endless():
        os.write(writing, str(os.getpid()).encode())
        time.sleep(600)

    with pytest.raises(KeyboardInterrupt), offering(True), meanwhile(endless):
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
