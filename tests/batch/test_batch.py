import csv
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import time
import zipfile
from pathlib import Path

import psutil
import pytest

import pinder
from pinder.batch import archives
from pinder.batch.submission import Submission
from tests.support import DATA, DECKS, FLOW, lines_of, punched

SMALL = (DATA / "archive" / "clean.deck").read_bytes()
# A million iterations towards an ERR out of reach. The grid is large, as a small one gets there in a second.
_FAN = lines_of("fan")
ENDLESS = "\n".join(
    [*_FAN[:2], punched(_FAN[2], 41, "   1000000"), punched(_FAN[3], 11, " 1.000E-29"), *_FAN[4:], ""]
).encode()
CUT = b"".join(SMALL.splitlines(keepends=True)[:60])
SLOW = (FLOW / "charada.deck").read_bytes()
OWN_FILES = ("batch.jsonl", "summary.csv", "index.html")
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses signals")


def lay(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8") as rows:
        return {row["deck"]: row for row in csv.DictReader(rows)}


def outputs(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and path.name not in OWN_FILES)
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname = tarfile.SYMTYPE, content
            member.size = 0 if member.issym() else len(content)
            archive.addfile(member, None if member.issym() else io.BytesIO(content))
    return data.getvalue()


def test_a_mixed_archive(cli):
    test = b"*PUMPTEST\nUNITS LENGTH=M TIME=MIN RATE=L/S\nRATE 9\nWELL A R=9 FILE=%s\nMETHOD THEIS\n"
    readings, listing = (
        b"1,0.2\n4,0.45\n10,0.6\n27,0.74\n",
        pinder.run(DATA / "archive" / "clean.deck").listing().encode(),
    )
    lay(
        {
            "in/a/z.deck": SMALL,
            "in/a/z.dat": SMALL,
            "in/a/z.lst": listing,
            "in/b/z.deck": SMALL.replace(b".108", b".208"),
        }
    )
    lay({"in/b/z.out": listing, "in/notes.txt": b"Tape 7\n", "in/photo.png": b"\x89PNG....", "in/TAPE7": CUT + SMALL})
    lay(
        {
            "in/summary.deck": test % b"a/r.csv",
            "in/a/r.csv": readings,
            "in/=out<b>.deck": test % b"../r.csv",
            "r.csv": readings,
        }
    )
    lay({"in/p.zip": zipped({"../../up.deck": SMALL, "t/t.deck": test % b"../R.CSV", "r.csv": readings})})
    lay(
        {
            "in/q.tar.gz": tarred({"/abs/t.deck": test % b"../../../r.csv", "link.deck": "../a/z.deck"}),
            "in/bad.zip": b"PK",
        }
    )
    ran = cli("batch", "in", "-o", "out", "--jobs", "1")
    rows = summary()
    assert ran.exit_code == 1
    assert {
        deck[3:]: (row["status"], row["output"], row["comparison"])
        for deck, row in rows.items()
        if row["status"] != "skipped"
    } == {
        "a/z.deck": ("completed", "a/z", "agrees"),
        "a/z.dat": ("completed", "a/z.dat", "agrees"),
        "b/z.deck": ("completed", "b/z", "differs"),
        "TAPE7:1": ("bad-input", "TAPE7-1", ""),
        f"TAPE7:{CUT.count(10) + 1}": ("completed", "TAPE7-2", ""),
        "summary.deck": ("completed", "summary.deck", ""),
        "=out<b>.deck": ("bad-input", "'=out_b_", ""),
        "p.zip:../../up.deck": ("completed", "p.zip/_/_/up", ""),
        "p.zip:t/t.deck": ("completed", "p.zip/t/t", ""),
        "q.tar.gz:/abs/t.deck": ("bad-input", "q.tar.gz/abs/t", ""),
        "bad.zip": ("bad-input", "", ""),
    }
    assert {"in/notes.txt", "in/photo.png", "in/a/z.lst", "in/q.tar.gz:link.deck"} <= rows.keys()
    assert "only files that were submitted" in rows["in/=out<b>.deck"]["message"]
    assert (rows["in/a/z.deck"]["steps"], Path("out/a/z.lst").read_bytes()) == ("44", listing)
    assert sorted(path.name for path in Path().iterdir()) == ["in", "out", "r.csv"]
    page = Path("out/index.html").read_text("utf-8")
    assert ("<b>" in page, 'href="./a/z.compare.lst"' in page) == (False, True)


def test_only_what_changed_is_run_again(cli):
    cli("examples", "in")
    for path in Path("in").glob("*.deck"):
        if path.stem not in ("fan", "leaky", "synthetic-kriging"):
            path.unlink()

    def ran_now(*more):
        return int(cli("batch", "in/*", "-o", "out", "-j", "1", *more).stdout.split()[-10])

    assert ran_now() == 3
    Path("in/leaky.deck").touch()
    assert ran_now() == 0
    Path("out/leaky.npz").write_bytes(b"")
    Path("in/fan.deck").write_text((DECKS / "fan.deck").read_text().replace("PUNCH", ""))
    assert (ran_now(), Path("out/fan.pch").exists()) == (3, False)  # the kriging deck reads fan.deck
    assert ran_now("--lang", "en") == 3
    assert len(Path("out/batch.jsonl").read_text().splitlines()) == 7


def test_refusals(cli):
    lay({"in/z.deck": SMALL})
    for arguments, words in [
        (("in", "-o", "in"), "among the inputs"),
        (("nothing*", "-o", "out"), "nothing matches"),
        (("in", "-o", "out", "--set", "growth=2"), "no such convention"),
    ]:
        refused = cli("batch", *arguments)
        assert (refused.exit_code, words in refused.stderr) == (2, True)


def test_an_archive_cannot_expand_without_limit(cli, monkeypatch):
    monkeypatch.setattr(archives, "MOST_BYTES", 25_000)
    members = {f"{number}.deck": b" " * 10_000 for number in range(4)}
    lay({"in/a.zip": zipped(members), "in/b.tgz": tarred(members)})
    Path("spool").mkdir()
    entries = Submission(["in"], Path("out"), Path("spool")).entries
    assert [entry.is_fault for entry in entries] == [False, False, True, True, False, False, True]
    assert sum(path.stat().st_size for path in Path("spool").glob("*/*")) == 40_000


def start(*arguments, **more):
    return subprocess.Popen([sys.executable, "-m", *map(str, arguments)], stdout=subprocess.DEVNULL, **more)


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return outcome


def recorded(folder="out"):
    path = Path(folder, "batch.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


@posix_only
def test_a_timeout_or_a_killed_worker_costs_one_deck(cli):
    lay({"in/1.deck": SMALL, "in/2.deck": ENDLESS, "in/3.deck": SMALL + ENDLESS + SMALL})
    batch = start("pinder", "batch", "in", "-o", "out", "-j", "1", "--timeout", "1.5")
    wait_until(recorded)
    time.sleep(0.2)
    psutil.Process(batch.pid).children()[0].kill()
    assert batch.wait(90) == 1
    assert [row["status"] for row in summary().values()] == [
        "completed",
        "crashed",
        "completed",
        "timed-out",
        "completed",
    ]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    lay(
        {
            folder / f"in/{number % 3}/{number}.deck": SLOW.replace(b".159", b".%d" % (100 + number))
            for number in range(40)
        }
    )
    lay(
        {
            folder / "in" / name: (DECKS / name).read_bytes()
            for name in ("fan.deck", "synthetic-kriging.deck", "synthetic-points.csv")
        }
    )
    assert start("pinder", "batch", "in", "-o", "whole", "-j", "1", cwd=folder).wait(120) == 0
    return folder


def assert_same_results(unbroken):
    def timeless(folder):
        return {deck: row | {"seconds": ""} for deck, row in summary(folder).items()}

    assert outputs("out") == outputs(unbroken / "whole")
    assert timeless("out") == timeless(unbroken / "whole")


@posix_only
def test_a_batch_interrupted_and_killed_resumes_to_the_same_results(cli, unbroken):
    shutil.copytree(unbroken / "in", "in")
    for sent, code, count in ((signal.SIGINT, 130, 3), (signal.SIGKILL, -signal.SIGKILL, 12)):
        batch = start(
            "pinder",
            "batch",
            "in",
            "-o",
            "out",
            "-j",
            "1",
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        wait_until(lambda count=count: recorded() >= count)
        workers = psutil.Process(batch.pid).children()
        batch.send_signal(sent)
        assert (batch.wait(30), Path("out/summary.csv").exists()) == (code, False)
        wait_until(lambda workers=workers: all(not each.is_running() or each.status() == "zombie" for each in workers))
    done = recorded() - 1  # the table of points is no deck
    with Path("out/batch.jsonl").open("a") as journal:
        journal.write('{"format": 1, "name": "cut sho')
    resumed = cli("batch", "in", "-o", "out", "-j", "1")
    assert (resumed.exit_code, f"{done} already finished" in resumed.stdout) == (0, True)
    assert_same_results(unbroken)


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(cli, unbroken):
    pytest.importorskip("distributed")
    shutil.copytree(unbroken / "in", "in")
    Path("elsewhere").mkdir()
    quiet, common = (
        {"stderr": subprocess.DEVNULL, "cwd": "elsewhere"},
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    processes = [start("distributed.cli.dask_scheduler", *common, "--port", "0", "--scheduler-file", "s.json", **quiet)]
    try:
        scheduler_file = Path("elsewhere/s.json")
        address = json.loads(wait_until(lambda: scheduler_file.exists() and scheduler_file.read_text()))["address"]
        processes += [
            start("distributed.cli.dask_worker", address, *common, "--nthreads", "1", "--no-nanny", **quiet)
            for _ in range(2)
        ]
        processes.append(start("pinder", "batch", "in", "-o", "out", "--scheduler", address))
        wait_until(lambda: recorded() >= 3 and psutil.Process(processes[1].pid).children())
        processes[1].kill()
        assert recorded() < 43
        assert processes[-1].wait(120) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert_same_results(unbroken)


def test_a_full_disk_is_named_and_leaves_no_part_of_a_file(tmp_path):
    from pinder.printing.files import DiskFull, write_files

    def overflowing(stream):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    with pytest.raises(DiskFull, match="the disk is full"):
        write_files({tmp_path / "a.lst": lambda stream: stream.write(b"whole"), tmp_path / "a.npz": overflowing})
    assert not list(tmp_path.iterdir())
