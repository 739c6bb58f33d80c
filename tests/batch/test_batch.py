import contextlib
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
from pinder.batch import cluster as dask_pool
from pinder.batch.submission import Submission
from pinder.batch.tasks import Settings
from pinder.cards.options import Options
from pinder.printing.shipped import shipped_folder
from tests.support import DATA, DECKS, FLOW, lines_of, punched

SMALL = (DATA / "archive" / "clean.deck").read_bytes()
# A million iterations towards an ERR out of reach. The grid is large, as a small one gets there in a second.
_FAN = lines_of("fan")
ENDLESS = "\n".join(
    [*_FAN[:2], punched(_FAN[2], 41, "   1000000"), punched(_FAN[3], 11, " 1.000E-29"), *_FAN[4:], ""]
).encode()
POOR = (DATA / "awkward" / "flow" / "wrong-heads-unconfined.deck").read_bytes()
CUT = b"".join(SMALL.splitlines(keepends=True)[:60])
SLOW = (FLOW / "charada.deck").read_bytes()
BATCH = ("pinder", "batch", "in", "-o", "out")
OWN_FILES = ("batch.jsonl", "summary.csv", "index.html")
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses signals")


def lay(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig") as rows:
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
    for path in [*Path("in").glob("*.deck"), *Path("in").glob("*.pdf")]:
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


@contextlib.contextmanager
def running(*arguments, **more):
    with start(*arguments, **more) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return outcome


def recorded(folder="out"):
    path = Path(folder, "batch.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


def workers_of(process):
    """Leaves out the helper that Python starts to track semaphores."""
    workers = []
    for child in psutil.Process(process.pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if child.cmdline() and "resource_tracker" not in " ".join(child.cmdline()):
                workers.append(child)
    return workers


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


def wait_until_busy(worker):
    already = worker.cpu_times().user
    wait_until(lambda: worker.cpu_times().user > already + 0.1)


def test_a_timeout_costs_one_deck(cli):
    lay({"in/1.deck": ENDLESS + SMALL})
    assert cli("batch", "in", "-o", "out", "-j", "1", "--timeout", "2").exit_code == 1
    assert [row["status"] for row in summary().values()] == ["timed-out", "completed"]


def test_a_killed_worker_costs_one_deck_and_a_second_batch_is_refused(cli):
    lay({"in/1.deck": SMALL, "in/2.deck": ENDLESS, "in/3.deck": SMALL})
    with running(*BATCH, "-j", "1") as batch:
        wait_until(recorded)
        for _ in range(2):  # being refused must not free the lock
            assert "another batch is writing" in cli("batch", "in", "-o", "out").stderr
        (worker,) = workers_of(batch)
        wait_until_busy(worker)
        worker.kill()
        assert batch.wait(90) == 1
    assert [row["status"] for row in summary().values()] == ["completed", "crashed", "completed"]


def test_the_summary_counts_warnings_and_marks_only_accented_text(cli):
    lay({"in/clean.deck": SMALL, "in/año.deck": POOR})
    ran = cli("batch", "in", "-o", "out", "-j", "1")
    warned = summary()[str(Path("in/año.deck"))]
    warnings = [note.headline for note in pinder.run("in/año.deck").diagnostics if note.severity == "warning"]
    assert (ran.exit_code, "1 deck completed with warnings" in ran.stdout) == (0, True)
    assert list(warned.items())[-1] == ("warnings", str(len(warnings)))
    assert "-8.5%" in warned["message"]
    assert Path("out/index.html").read_text("utf-8").count("number warned") == 1
    assert Path("out/summary.csv").read_bytes().startswith(b"\xef\xbb\xbfdeck,")
    Path("in/año.deck").unlink()
    assert "warnings" not in cli("batch", "in", "-o", "out").stdout
    assert Path("out/summary.csv").read_bytes().startswith(b"deck,")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    lay(
        {
            folder / f"in/{number % 3}/{number}.deck": SLOW.replace(b".159", b".%d" % (100 + number))
            for number in range(15)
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
    for sent, code, count in ((signal.SIGINT, 130, 3), (signal.SIGKILL, -signal.SIGKILL, 8)):
        lay({"in/2/endless.deck": ENDLESS})  # so that the batch cannot finish first
        with running(*BATCH, "-j", "1", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as batch:
            wait_until(lambda count=count: recorded() >= count)
            children = psutil.Process(batch.pid).children()
            batch.send_signal(sent)
            assert (batch.wait(90), Path("out/summary.csv").exists()) == (code, False)
        wait_until(lambda children=children: have_ended(children))
    Path("in/2/endless.deck").unlink()
    done = recorded() - 1  # the table of points is no deck
    with Path("out/batch.jsonl").open("a") as journal:
        journal.write('{"format": 1, "name": "cut sho')
    resumed = cli("batch", "in", "-o", "out", "-j", "1")
    assert (resumed.exit_code, f"{done} already finished" in resumed.stdout) == (0, True)
    assert_same_results(unbroken)


ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(cli):
    """A scheduler, and a way to start its workers in a folder where they cannot see the decks."""
    pytest.importorskip("distributed")
    Path("elsewhere").mkdir()
    with contextlib.ExitStack() as stack:

        def launch(program, *arguments):
            command = running(
                f"distributed.cli.{program}", *arguments, *ON_LOOPBACK, stderr=subprocess.DEVNULL, cwd="elsewhere"
            )
            return stack.enter_context(command)

        scheduler = launch("dask_scheduler", "--port", "0", "--scheduler-file", "s.json")
        file = Path("elsewhere/s.json")
        address = json.loads(wait_until(lambda: file.exists() and file.read_text()))["address"]
        yield scheduler, address, lambda *more: launch("dask_worker", address, "--nthreads", "1", *more)


def assert_a_silent_scheduler_is_given_up(scheduler, address, monkeypatch):
    def is_given_up(pool):
        try:
            pool.capacity()
        except pinder.DeckError as error:
            return "waited 0 s for an answer" in str(error)

    said = []
    with monkeypatch.context() as patch, dask_pool.cluster_pool(Settings(Options()), address, 0, said.append) as pool:
        patch.setattr(dask_pool, "_SILENT_SECONDS", 0.2)
        psutil.Process(scheduler.pid).suspend()
        wait_until(lambda: is_given_up(pool))
        psutil.Process(scheduler.pid).resume()
    assert said[-1:] == [f"waiting up to 0 s for an answer from the Dask scheduler at {address}"]


def assert_layouts_templates_and_timeouts_reach_the_workers(cli, address):
    listing = (shipped_folder("templates") / "flow" / "listing.txt").read_bytes()
    lay({"mine/flow/listing.txt": b"MY OFFICE\n" + listing, "endless.deck": ENDLESS})
    own = DECKS / "valley.cards", "--dialect", DECKS / "valley.toml", "--templates", "mine"
    assert cli("batch", *own, "-o", "own", "--scheduler", address).exit_code == 0
    assert cli("run", *own, "-o", "direct").exit_code == 0
    assert Path("own/valley.lst").read_bytes() == Path("direct/valley.lst").read_bytes()
    assert Path("own/valley.lst").read_bytes().startswith(b"MY OFFICE")
    cli("batch", "endless.deck", "-o", "timed", "--scheduler", address, "--timeout", "0.1")
    assert summary("timed")["endless.deck"]["status"] == "timed-out"


def test_a_dask_batch_through_a_timeout_and_the_loss_of_its_workers_and_scheduler(cli, unbroken, cluster, monkeypatch):
    """One story, since a cluster is slow to start."""
    scheduler, address, start_worker = cluster
    shutil.copytree(unbroken / "in", "in")
    alone = cli(*BATCH[1:], "--scheduler", address, "--wait", "0.1")
    assert (alone.exit_code, "waiting up to 0.1 s for a worker" in alone.stderr, recorded()) == (2, True, 0)

    first = start_worker("--no-nanny")
    assert_a_silent_scheduler_is_given_up(scheduler, address, monkeypatch)
    assert_layouts_templates_and_timeouts_reach_the_workers(cli, address)
    wait_until(lambda: not psutil.Process(first.pid).children())

    lay({"in/2/endless.deck": ENDLESS})
    with running(*BATCH, "--scheduler", address, stderr=subprocess.PIPE, text=True) as batch:
        wait_until(recorded)
        children = psutil.Process(first.pid).children()
        first.kill()
        wait_until(lambda: have_ended(children))
        second = start_worker("--nanny")
        wait_until(lambda: recorded() >= 12 and len(workers_of(second)) > 1)  # the nanny's worker, and ours
        children = workers_of(second)
        scheduler.kill()
        complaint = batch.communicate(timeout=90)[1]
    assert (batch.returncode, "is lost" in complaint, "Traceback" in complaint) == (2, True, False), complaint
    assert "crashed" not in Path("out/batch.jsonl").read_text()
    wait_until(lambda: have_ended(children))
    Path("in/2/endless.deck").unlink()
    assert cli(*BATCH[1:], "-j", "1").exit_code == 0
    assert_same_results(unbroken)


def test_a_full_disk_is_named_and_leaves_no_part_of_a_file(tmp_path):
    from pinder.printing.files import DiskFull, write_files

    def overflowing(stream):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    with pytest.raises(DiskFull, match="the disk is full"):
        write_files({tmp_path / "a.lst": lambda stream: stream.write(b"whole"), tmp_path / "a.npz": overflowing})
    assert not list(tmp_path.iterdir())
