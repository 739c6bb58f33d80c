from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.diagnostics import printable, refusal
from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import DIFFERS, DONE, INTERRUPTED, language, progress_bar, say, summarise
from pinder.messages import Message, joined, msg, translate

if TYPE_CHECKING:
    from contextlib import AbstractContextManager

    from pinder.batch.pools import Pool
    from pinder.batch.tasks import Settings
    from pinder.batch.workers import Workers

_NAME = msg("batch")


@click.command("batch")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, metavar="DIR", help="Where to write.")
@click.option("-j", "--jobs", type=click.IntRange(1, 1024), help="Local workers (default: one a core).")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e8, min_open=True),
    metavar="SECONDS",
    help="Limit for each deck; reading its scan gets an hour more.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option(
    "--wait",
    type=click.FloatRange(0, 1e8),
    default=300,
    metavar="SECONDS",
    help="How long to wait for a cluster with no worker or a silent scheduler (default: 300).",
)
@arguments.reading_options
@arguments.solver_option
@arguments.printing_options
def command(
    paths: tuple[str, ...],
    output: Path,
    jobs: int | None,
    timeout: float | None,
    scheduler: str | None,
    wait: float,
    **asked: Any,
) -> None:
    """Run every deck in folders, globs, and zip or tar archives. The same command resumes an unfinished batch."""
    from pinder.batch.in_worker import keep_numpy_to_one_thread
    from pinder.batch.tasks import Settings
    from pinder.batch.workers import Workers

    keep_numpy_to_one_thread()  # here too, where idle threads would spin while the workers start
    printing = arguments.take_printing(asked)
    settings = Settings(
        options=_portable_options(Options(**asked)),
        lang=printing["lang"],
        report=printing["report"],
        templates=_template_files(printing["templates"]),
        timeout=timeout,
        output=None if scheduler else output.absolute(),
        terminal_lang=language(),
    )
    local_workers = Workers()
    try:
        if not scheduler:
            local_workers.start_one(settings)  # it prepares while the decks are being found
        pool = _pool(settings, local_workers, jobs, scheduler, wait)
        raise SystemExit(_run(paths, output, settings, printing["templates"], pool))
    except KeyboardInterrupt:
        _announce(msg("interrupted; the same command resumes the batch"))
        raise SystemExit(INTERRUPTED) from None
    finally:
        local_workers.stop_idle()  # a batch that is refused never opens its pool


def _portable_options(options: Options) -> Options:
    """Checked once, and not for every deck; and with the layout file's content, since workers may share no disk."""
    from pinder.cards.sources import read_bytes

    if options.dialect and _is_layout_file(options.dialect):
        options = replace(options, layout_data=read_bytes(Path(options.dialect)))
    if options.conventions or options.cards:
        from pinder.dialects.job import check_options

        check_options(options)
    return options


def _template_files(folder: Path | None) -> dict[str, bytes]:
    if folder is None:
        return {}
    paths = [path for suffix in ("txt", "html", "toml") for path in folder.rglob(f"*.{suffix}")]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths if path.is_file()}


def _is_layout_file(dialect: str) -> bool:
    from pinder.flow.layout import is_layout_file  # it loads NumPy, which would delay the workers' start

    return is_layout_file(dialect)


def _announce(message: Message) -> None:
    say(joined(": ", ["pinder", message]).changed(printable), err=True)


def _pool(
    settings: "Settings", local_workers: "Workers", jobs: int | None, scheduler: str | None, wait: float
) -> "AbstractContextManager[Pool]":
    from pinder.batch import pools

    if not scheduler:
        return pools.local_pool(settings, jobs or pools.core_count(), local_workers)
    from pinder.batch.cluster import cluster_pool

    return cluster_pool(settings, scheduler, wait, _announce)


def _run(
    paths: tuple[str, ...],
    output: Path,
    settings: "Settings",
    templates: Path | None,
    workers: "AbstractContextManager[Pool]",
) -> int:
    import tempfile
    import threading
    from contextlib import closing
    from importlib import import_module

    from pinder.batch.journal import Journal
    from pinder.batch.lock import locked
    from pinder.batch.runner import Batch
    from pinder.batch.submission import Submission
    from pinder.batch.tally import Tally

    with tempfile.TemporaryDirectory(prefix="pinder-", ignore_cleanup_errors=True) as spool:
        submission = Submission(paths, output, Path(spool))
        with locked(output), closing(Journal(output)) as journal:
            batch = Batch(submission, settings, output, journal)
            try:
                with workers as pool, progress_bar(_NAME) as progress:
                    # The summary's libraries load while the workers start.
                    threading.Thread(target=import_module, args=("pinder.batch.summary",)).start()
                    batch.run(pool, progress)
            finally:
                journal.remove_partial_files()
            from pinder.batch.summary import write_summary
            from pinder.printing.environment import load_templates

            tally = Tally(batch.rows())
            written = write_summary(output, batch.rows, tally.statuses, load_templates(templates), settings.lang)
            journal.compact()
    for line in tally.failures:
        say(line.changed(printable), err=True)
    for message in tally.unread_scans():
        _announce(message)
    progress_line = msg("{ran:,} run now, {kept:,} already finished", ran=batch.ran, kept=batch.kept)
    summarise(translate(_NAME, language()), [*tally.summary(), progress_line], written)
    if not batch.ran + batch.kept:
        raise refusal(msg("no deck was found in what was submitted"))
    return DIFFERS if tally.failures else DONE
