"""Small decks are done in groups, and none may fare differently for its company."""

import gzip
from concurrent.futures import Future
from contextlib import closing
from pathlib import Path

import pytest

from pinder.batch import tasks, workers
from pinder.batch.execute import execute_group
from pinder.batch.journal import Journal
from pinder.batch.pools import Pool, local_pool
from pinder.batch.runner import Batch
from pinder.batch.submission import Submission
from pinder.batch.tasks import Outcome, Settings, Task
from pinder.cards.options import Options
from pinder.printing.environment import load_templates
from tests.batch.test_batch import CUT, ENDLESS, POOR, SMALL, lay
from tests.support import DECKS

SETTINGS = Settings(Options())


def task(name, content):
    return Task(name, f"{name}.deck", content)


def done_alone(member):
    [outcome] = execute_group([member], SETTINGS, load_templates())
    return outcome


def statuses(outcomes):
    return [outcome.row["status"] for outcome in outcomes]


def timeless(outcome):
    return outcome.row | {"seconds": 0}, outcome.sizes, outcome.contents


def test_each_deck_of_a_group_gives_what_it_gives_alone(monkeypatch):
    monkeypatch.setattr(tasks, "LONGEST_TURN_SECONDS", 600)
    shipped = [(DECKS / f"{name}.deck").read_bytes() for name in ("fan", "leaky", "moc-wellfield", "original-artesian")]
    group = [task(str(number), content) for number, content in enumerate([SMALL, CUT, POOR, *shipped])]
    group.append(Task("notes", "notes.txt", b"Nothing here is a deck.\n"))
    together = execute_group(group, SETTINGS, load_templates())
    assert statuses(together) == ["completed", "bad-input", *["completed"] * 5, "skipped"]
    for member, outcome in zip(group, together, strict=True):
        assert timeless(outcome) == timeless(done_alone(member))


def test_a_slow_deck_and_a_companion_deck_are_put_off_only_in_company(monkeypatch):
    monkeypatch.setattr(tasks, "LONGEST_TURN_SECONDS", -1)
    group = [task("flow", SMALL), task("lift", (DECKS / "synthetic-airlift.deck").read_bytes()), task("cut", CUT)]
    assert statuses(execute_group(group, SETTINGS, load_templates())) == ["put-off", "put-off", "bad-input"]
    alone = [done_alone(member) for member in group]
    assert statuses(alone) == ["completed", "completed", "bad-input"]


def test_a_small_file_that_holds_a_large_deck_is_put_off():
    packed = gzip.compress(SMALL + b"\n" * 6000)
    group = [Task("large", "large.deck.gz", packed), task("cut", CUT)]
    assert statuses(execute_group(group, SETTINGS, load_templates())) == ["put-off", "bad-input"]


def test_a_deck_whose_first_step_may_never_end_holds_up_no_other(monkeypatch):
    monkeypatch.setattr(tasks, "LONGEST_TURN_SECONDS", 600)
    group = [task("before", SMALL), task("endless", ENDLESS), task("after", SMALL)]
    assert statuses(execute_group(group, SETTINGS, load_templates())) == ["completed", "put-off", "completed"]


def test_a_group_is_held_to_one_decks_timeout():
    group = [task(str(number), (DECKS / "fan.deck").read_bytes()) for number in range(30)]
    with local_pool(Settings(Options(), timeout=0.001), 1, workers.Workers()) as pool:
        assert statuses(pool.submit(group).result()) == ["put-off"] * 30
        assert statuses(pool.submit([task("endless", ENDLESS)]).result()) == ["timed-out"]


def test_a_group_that_is_stopped_blames_none_of_its_decks(monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_FOR_A_GROUP", 0.001)
    group = [task(str(number), (DECKS / "fan.deck").read_bytes()) for number in range(30)]
    with local_pool(SETTINGS, 1, workers.Workers()) as pool:
        assert statuses(pool.submit(group).result()) == ["put-off"] * 30
        assert statuses(pool.submit(group[:1]).result()) == ["completed"]


@pytest.mark.parametrize("worker_count", [1, 2])
def test_a_batch_groups_quick_decks_and_records_each_once(tmp_path, worker_count):
    names = [f"{number:02}" for number in range(60)]
    lay({tmp_path / "in" / f"{name}.deck": SMALL for name in names})
    lay({tmp_path / "in" / "30.deck": SMALL + b" " * 200_000})
    groups = []

    def submit(group):
        groups.append([member.name for member in group])
        future = Future()
        future.set_result([outcome_of(member.name, len(group)) for member in group])
        return future

    def outcome_of(name, group_size):
        if name == "10" and group_size > 1:
            return tasks.put_off()
        return Outcome({"kind": "flow", "status": "completed", "seconds": 0.01})

    output = Path(tmp_path, "out")
    output.mkdir()
    with closing(Journal(output)) as journal:
        batch = Batch(Submission([str(tmp_path / "in")], output, tmp_path), SETTINGS, output, journal)
        batch.run(Pool(submit, capacity=lambda: 2 * worker_count, largest_group=8), lambda done, total: None)
        rows = [(Path(row["deck"]).stem, row["status"]) for row in batch.rows()]
    assert rows == [(name, "completed") for name in names]
    assert sorted(name for group in groups for name in group) == sorted([*names, "10"])
    assert ["10"] in groups and ["30"] in groups
    assert max(map(len, groups)) == 8
    assert len(groups[0]) == 1
    assert (len(groups[-1]) == 1) == (worker_count > 1)  # only several workers need to finish together
