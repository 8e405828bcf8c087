"""`publish`, `rollback`, `releases`, `export` and `correct`: getting words to a recognizer."""

import sys
from pathlib import Path
from typing import Annotated, cast, get_args
from urllib.parse import quote

import typer

from lexlearn.cli.common import (
    Format,
    FormatOption,
    LimitOption,
    invocation,
    progress_bars,
    row_limit,
    say,
    show,
)
from lexlearn.cli.summaries import report
from lexlearn.errors import InputError, UsageError
from lexlearn.formats.transcript_out import ENDINGS, TranscriptFormat, format_transcript
from lexlearn.records import ExportFormat

app = typer.Typer()


@app.command()
def publish(context: typer.Context) -> None:
    """Release the approved words, if the gate lets them through."""
    from lexlearn.service.jobs import run_publish

    this = invocation(context)
    with progress_bars() as progress:
        done = run_publish(this.home, progress, this.who)
    report(done)


@app.command()
def rollback(
    context: typer.Context,
    number: Annotated[int | None, typer.Argument(help="The release to go to.")] = None,
) -> None:
    """Make the previous release current. Words that it takes out stay out until approved again."""
    from lexlearn.service import publishing

    this = invocation(context)
    say(f"Release {publishing.rollback(this.home, this.who, number)} is now current.")


@app.command("releases")
def list_releases(
    context: typer.Context,
    compare: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="OLD NEW", help="Show how two releases differ."),
    ] = None,
    shape: FormatOption = Format.TABLE,
    limit: LimitOption = None,
) -> None:
    """List the releases, newest first, or compare two."""
    from lexlearn.service import releases

    home = invocation(context).home
    if compare:
        changes = releases.compare(home, *compare)
        pairs = [{"change": kind, "spelling": w} for kind, words in changes.items() for w in words]
        show(pairs, shape, ("change", "spelling"), empty="They have the same words.")
        return
    rows = releases.list_releases(home, row_limit(shape, limit))
    rows = [row | {kind: len(words) for kind, words in row["difference"].items()} for row in rows]
    columns = (
        "number",
        "state",
        "created_at",
        "words",
        "added",
        "changed",
        "removed",
        "refusal",
        "reload_error",
    )
    show(rows, shape, columns, empty="No releases yet.")


@app.command()
def export(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="FORMAT", help=", ".join(get_args(ExportFormat)))],
    output: Annotated[
        Path | None, typer.Option(help="Write the format's files into this folder.")
    ] = None,
) -> None:
    """Write the approved and published words for another recognizer."""
    from lexlearn.service.accepted import export_words

    if name.lower() not in get_args(ExportFormat):
        raise UsageError(
            f"there is no format {name!r}. The formats are {', '.join(get_args(ExportFormat))}"
        )
    result = export_words(invocation(context).home, cast(ExportFormat, name.lower()))
    main, *others = result.files
    if output:
        result.write(output)
        say("\n".join(str(output / file) for file in result.files))
    else:
        sys.stdout.buffer.write(result.files[main].encode())
        if others:
            say(f"This is {main}. With --output you also get {', '.join(others)}.", error=True)
    for spelling, reason in result.dropped:
        say(f"dropped {spelling}: {reason}", error=True)


@app.command()
def correct(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="TRANSCRIPT...", help="Files and folders.")
    ],
    output: Annotated[
        Path | None, typer.Option(help="Write a file for each recording into this folder.")
    ] = None,
    shape: Annotated[
        TranscriptFormat, typer.Option("--format", help="The form of the output.")
    ] = "json",
) -> None:
    """Put approved words into your recognizer's transcripts, where the evidence supports it."""
    from lexlearn.service.correcting import Corrector
    from lexlearn.service.inputs import read_all

    skipped: list[InputError] = []
    transcripts = list(read_all(paths, skipped))
    files = [
        output and output / (quote(t.name, safe=" ()+,@") + ENDINGS[shape]) for t in transcripts
    ]
    if output and len(
        {*(f.resolve() for f in files if f), *(t.file.resolve() for t in transcripts)}
    ) < len(files) + len({t.file for t in transcripts}):
        raise UsageError("the output would overwrite a transcript, or two recordings have one name")
    corrector, total = Corrector(invocation(context).home), 0
    for written, file in zip(transcripts, files, strict=True):
        words, changes = corrector.correct(written)
        total += changes
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(format_transcript(written.name, words, shape), "utf-8")
        else:
            sys.stdout.write(format_transcript(written.name, words, shape))
    say(
        "\n".join([*(f"skipped {error}" for error in skipped), f"Made {total} correction(s)."]),
        error=True,
    )
    if skipped:
        raise typer.Exit(1)
