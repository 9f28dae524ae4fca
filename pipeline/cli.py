"""The `linkwright` command. Nothing heavy is imported until a subcommand needs it."""

import argparse
import gc
import io
import json
import os
import signal
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline import __version__
from pipeline.errors import LinkwrightError
from pipeline.tuning import tune_process

TEMPLATES = Path(__file__).with_name("spec") / "templates"
LINK_NAMES = {2: "binary", 3: "ternary", 4: "quaternary", 5: "pentagonal", 6: "hexagonal"}

EXIT_ERROR = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141
EXIT_STATUSES = (
    "Exit status: 0, every job ok; 1, a design was rejected;"
    " 2, a spec is wrong or a job could not be run."
)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a count; give 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="linkwright",
        description="Planar linkages from a short spec, as DXF and STEP.",
    )
    parser.add_argument("--version", action="version", version=f"linkwright {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="design, check and export specs", epilog=EXIT_STATUSES)
    _add_run_arguments(run)
    run.set_defaults(command=_run)

    new = commands.add_parser("new", help="write a commented spec that builds as it stands")
    kinds = sorted(path.stem for path in TEMPLATES.glob("*.toml"))
    new.add_argument("kind", type=str.lower, choices=kinds)
    new.add_argument(
        "file",
        nargs="?",
        type=Path,
        help="a new file to write (default: standard output)",
    )
    new.set_defaults(command=_new)

    schema = commands.add_parser("schema", help="print the spec's JSON Schema")
    schema.set_defaults(command=_schema)

    chains = commands.add_parser(
        "chains",
        help="list the link sets and distinct chains of a mobility",
    )
    chains.add_argument("--links", type=int, required=True, metavar="N")
    chains.add_argument("--mobility", type=int, default=1, metavar="M")
    chains.set_defaults(command=_chains)
    return parser


def _add_run_arguments(run: argparse.ArgumentParser) -> None:
    run.add_argument("specs", nargs="+", type=Path, metavar="SPEC_OR_FOLDER")
    run.add_argument(
        "--out",
        type=Path,
        default=Path("outputs"),
        help="where the jobs' folders go (default: outputs)",
    )
    run.add_argument(
        "--until",
        type=str.lower,
        choices=("synthesis", "checks", "export"),
        default="export",
        help="the last stage to run",
    )
    run.add_argument(
        "--jobs",
        type=_count,
        metavar="N",
        help="processes to use (default: what cores and memory allow)",
    )
    run.add_argument("--force", action="store_true", help="rebuild jobs that are unchanged")
    run.add_argument(
        "--watch",
        action="store_true",
        help="run again whenever a spec or one of its tables is saved, until Ctrl-C",
    )


def _run(arguments: argparse.Namespace) -> int:
    tune_process()
    from pipeline.batch.runner import Batch, run_batch
    from pipeline.batch.watch import watch
    from pipeline.outcome import Stage

    batch = Batch(
        paths=arguments.specs,
        out=arguments.out,
        until=Stage(arguments.until),
        workers=arguments.jobs,
        force=arguments.force,
        watched=arguments.watch,
    )
    if batch.watched:
        watch(batch)
    return run_batch(batch)


def _new(arguments: argparse.Namespace) -> int:
    text = (TEMPLATES / f"{arguments.kind}.toml").read_text(encoding="utf-8")
    if arguments.file is None:
        print(text, end="")
        return 0
    try:
        with arguments.file.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        remedy = "name a new file in a folder that exists"
        raise LinkwrightError(f"{arguments.file}: {error.strerror}; {remedy}.") from None
    print(f"Wrote {arguments.file}. Build it with: linkwright run {arguments.file}")
    return 0


def _schema(_: argparse.Namespace) -> int:
    from pipeline.spec.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
    return 0


def _chains(arguments: argparse.Namespace) -> int:
    from pipeline.synthesis.chains import joint_count, link_sets

    heading = f"{arguments.links} links, mobility {arguments.mobility}"
    sets = link_sets(arguments.links, arguments.mobility)
    if not sets:
        print(f"{heading}: 0 chains. 3 (n - 1) - 2 j = M has no whole j that closes a loop.")
        return 0
    joints = joint_count(arguments.links, arguments.mobility)
    total = sum(len(link_set.chains) for link_set in sets)
    noun = "chain" if total == 1 else "chains"
    print(f"{heading}: {joints} joints, {total} distinct {noun}")
    for link_set in sets:
        chain_count = len(link_set.chains) or "none without a rigid part"
        print(f"{_link_kinds(link_set.counts)}: {chain_count}")
        for chain in link_set.chains:
            print("   ", " ".join(f"{first + 1}-{second + 1}" for first, second in chain))
    return 0


def _link_kinds(counts: Mapping[int, int]) -> str:
    """Such as "4 binary, 2 ternary", from how many links have each number of joints."""
    kinds = []
    for joints, count in counts.items():
        name = LINK_NAMES.get(joints, f"of {joints} joints")
        kinds.append(f"{count} {name}")
    return ", ".join(kinds)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parsed = _parser().parse_args(arguments)
    try:
        return int(parsed.command(parsed))
    except LinkwrightError as error:
        print(error, file=sys.stderr)
        return EXIT_ERROR
    except KeyboardInterrupt:
        print(
            "Interrupted. Finished jobs are kept, and the others' earlier results are whole.",
            file=sys.stderr,
        )
        return EXIT_INTERRUPTED


def console() -> None:
    """The installed command: `main`, with the process's own streams and signals seen to."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = EXIT_BROKEN_PIPE
    gc.freeze()  # spares the exit a search of the kernel's objects
    sys.exit(status)
