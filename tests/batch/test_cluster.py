"""What a batch makes of a Dask task that gives no result."""

from contextlib import closing
from unittest.mock import Mock

import pytest

from pinder import DeckError
from pinder.batch.cluster import _Cluster
from pinder.batch.tasks import Settings, Task
from pinder.cards.options import Options


@pytest.mark.parametrize(
    ("task_status", "error", "expected"),
    [
        ("finished", ConnectionResetError("reset by peer"), DeckError),
        ("finished", TimeoutError("timed out trying to connect"), DeckError),
        ("error", OSError("too many open files on the worker"), OSError),
    ],
)
def test_a_broken_fetch_is_blamed_on_the_scheduler_and_not_the_deck(task_status, error, expected):
    pytest.importorskip("distributed")
    client = Mock(status="running")
    client.submit.return_value = Mock(status=task_status, result=Mock(side_effect=error))
    with closing(_Cluster(client, "tcp://scheduler", 1, print)) as cluster, pytest.raises(expected):
        cluster.submit([Task("deck", "deck.deck", b"")], Settings(Options())).result(timeout=30)
