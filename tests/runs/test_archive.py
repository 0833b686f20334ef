"""Packing a run."""

import os
import random
import zipfile

import pytest

from ringgroom._base.errors import InputError, OutputError, VerificationError
from ringgroom.runs import StoredRun, archive, open_run


def test_a_round_trip(tmp_path, folder, instance, plan_of):
    with open_run(archive(str(folder), str(tmp_path / "new" / "run.zip"))) as run:
        assert run.problems() == []
        assert (run.instance(), run.plan()) == (instance, plan_of(instance))
        assert run.manifest["misd2.mps"].model.formulation == "misd2"
        model = run.file("misd2.mps")
        assert (model.name, model.read_text()) == ("misd2.mps", "model at 0.5")
    assert not model.parent.exists()


def test_only_content_decides_the_bytes(tmp_path, folder, monkeypatch):
    first = archive(folder, tmp_path / "1.zip").read_bytes()
    moved = folder.rename(tmp_path / "moved")
    for path in moved.iterdir():
        os.utime(path, (10**9, 10**9))
        path.chmod(0o700)
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "win32")
        second = archive(moved, tmp_path / "2.zip").read_bytes()
    assert first == second == archive(tmp_path / "1.zip", tmp_path / "3.zip").read_bytes()


def test_what_is_left_out_is_named(folder, contents, caplog):
    files = contents(folder)
    (folder / "notes.txt").write_text("mine")
    with zipfile.ZipFile(archive(folder, folder / "run.zip")) as packed:
        assert {name: packed.read(name) for name in packed.namelist()} == files
    assert caplog.messages == ["Left out, since the manifest does not list them: notes.txt"]


def test_zip64(tmp_path, folder, instance, save, problems, monkeypatch):
    save(folder, instance, {"misd4.mps": random.Random(1).randbytes(5000).hex()})
    end_record = b"PK\x06\x06"
    assert end_record not in archive(folder, tmp_path / "run.zip").read_bytes()
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 2000)
    assert end_record in archive(folder, tmp_path / "run.zip").read_bytes()
    assert problems(tmp_path / "run.zip") == []


@pytest.mark.parametrize("name", ["misd2.mps", "manifest.json"])
def test_a_folder_that_fails_is_refused(tmp_path, folder, name):
    (folder / name).unlink()
    with pytest.raises(VerificationError, match=f"{name}: missing"):
        archive(folder, tmp_path / "run.zip")
    assert list(tmp_path.iterdir()) == [folder]


def test_a_change_after_the_check_is_caught(tmp_path, folder, monkeypatch):
    (folder / "misd2.mps").write_text("model at 0.6")
    monkeypatch.setattr(StoredRun, "problems", lambda _: [])
    with pytest.raises(VerificationError, match=r"run: misd2\.mps: changed"):
        archive(folder, tmp_path / "run.zip")
    assert list(tmp_path.iterdir()) == [folder]


def test_an_archive_is_set_aside_unless_its_bytes_are_the_same(tmp_path, folder):
    target = archive(folder, archive(folder, tmp_path / "run.zip"))
    assert sorted(tmp_path.iterdir()) == [folder, target]
    with zipfile.ZipFile(target, "a") as packed:
        packed.writestr("notes.txt", "mine")
    annotated = target.read_bytes()
    archive(folder, target)
    assert (tmp_path / "run-earlier-1.zip").read_bytes() == annotated != target.read_bytes()


def test_a_file_that_is_no_archive_is_not_replaced(tmp_path, folder):
    (target := tmp_path / "run.zip").write_text("mine")
    with pytest.raises(InputError, match="not an archive of a run"):
        archive(folder, target)
    assert target.read_text() == "mine"


def test_unfit_targets(folder, contents):
    before = contents(folder)
    with pytest.raises(InputError, match="a file of the run"):
        archive(folder, folder / "plan.json")
    for target in (folder, folder / "plan.json" / "run.zip"):
        with pytest.raises(OutputError, match="cannot be written"):
            archive(folder, target)
    assert contents(folder) == before
