from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import DIFFERS, DONE, INTERRUPTED, progress_bar, say, summarise

if TYPE_CHECKING:
    from pinder.batch.tasks import Settings

_FAILURES_SHOWN = 20
_FINE = ("completed", "skipped", "agrees", "illegible")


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
    from pinder.batch.tasks import Settings
    from pinder.cards.sources import read_bytes

    printing = arguments.take_printing(asked)
    options, folder = Options(**asked), printing["templates"]
    if options.dialect and _is_layout_file(options.dialect):  # workers may share no disk with this machine
        options = replace(options, layout_data=read_bytes(Path(str(options.dialect))))
    if options.conventions or options.cards:  # a mistyped option is refused once, not for every deck
        from pinder.dialects.job import check_options

        check_options(options)
    own = [path for suffix in ("txt", "html", "toml") for path in folder.rglob(f"*.{suffix}")] if folder else []
    templates = {path.relative_to(folder).as_posix(): path.read_bytes() for path in own if path.is_file()}
    settings = Settings(
        options, printing["lang"], printing["report"], templates, timeout, None if scheduler else output.absolute()
    )
    try:
        raise SystemExit(_run(paths, output, settings, folder, jobs, scheduler, wait))
    except KeyboardInterrupt:
        say("pinder: interrupted; the same command resumes the batch", err=True)
        raise SystemExit(INTERRUPTED) from None


def _is_layout_file(dialect: str) -> bool:
    from pinder.flow.layout import is_layout_file  # it loads NumPy, which would delay the workers' start

    return is_layout_file(dialect)


def _run(
    paths: tuple[str, ...],
    output: Path,
    settings: "Settings",
    templates: Path | None,
    jobs: int | None,
    scheduler: str | None,
    wait: float,
) -> int:
    import tempfile
    import threading
    from contextlib import closing
    from importlib import import_module
    from itertools import islice

    from pinder.batch import pools
    from pinder.batch.journal import Journal
    from pinder.batch.lock import locked
    from pinder.batch.runner import Batch
    from pinder.batch.submission import Submission
    from pinder.cards.diagnostics import counted, printable, refusal

    if scheduler:
        from pinder.batch.cluster import cluster_pool

        chosen = cluster_pool(settings, scheduler, wait, lambda text: say(f"pinder: {text}", err=True))
    else:
        chosen = pools.local_pool(settings, jobs or pools.core_count())
    with tempfile.TemporaryDirectory(prefix="pinder-", ignore_cleanup_errors=True) as spool:
        submission = Submission(paths, output, Path(spool))
        with locked(output), closing(Journal(output)) as journal:
            batch = Batch(submission, settings, output, journal)
            try:
                with chosen as pool, progress_bar("batch") as progress:
                    # The summary's libraries load while the workers start.
                    threading.Thread(target=import_module, args=("pinder.batch.summary",)).start()
                    batch.run(pool, progress)
            finally:
                journal.remove_partial_files()
            from pinder.batch.summary import write_summary
            from pinder.printing.environment import load_templates

            tally = batch.tally()
            written = write_summary(output, batch.rows, tally, load_templates(templates), settings.lang)
            failed = (row for row in batch.rows() if row["status"] not in _FINE or row.get("comparison") == "differs")
            for row in islice(failed, _FAILURES_SHOWN):
                reason = "differs from its printout" if row["status"] in _FINE else f"{row['status']}: {row['message']}"
                say(printable(f"{row['deck']}: {reason}"), err=True)
            for fault, count in Counter(filter(None, (row.get("scan_fault") for row in batch.rows()))).items():
                say(printable(f"pinder: {counted(count, 'scan')} not read: {fault}"), err=True)
            warned = batch.count_warned()
            journal.compact()
    counts = ", ".join(f"{count:,} {status}" for status, count in tally.most_common())
    lines = [counts or "no files"]
    if warned:
        lines.append(f"{counted(warned, 'deck')} completed with warnings: see the summary")
    lines.append(f"{batch.ran:,} run now, {batch.kept:,} already finished")
    summarise("batch", lines, written)
    if not batch.ran + batch.kept:
        raise refusal("no deck was found in what was submitted")
    return DONE if tally.keys() <= set(_FINE) else DIFFERS
