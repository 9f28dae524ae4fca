"""The `linkwright` command. Nothing heavy is imported until a subcommand needs it."""

import argparse
import gc
import io
import json
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from pipeline import __version__
from pipeline.errors import LinkwrightError

TEMPLATES = Path(__file__).with_name("spec") / "templates"
LINK_NAMES = {2: "binary", 3: "ternary", 4: "quaternary", 5: "pentagonal", 6: "hexagonal"}


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a count; give 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="linkwright", description="Planar linkages from a short spec, as DXF and STEP."
    )
    parser.add_argument("--version", action="version", version=f"linkwright {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    status = "Exit status: 0, every job ok; 1, a design was rejected; 2, a spec is wrong or a job could not be run."
    run = commands.add_parser("run", help="design, check and export specs", epilog=status)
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
    run.set_defaults(command=_run)

    new = commands.add_parser("new", help="write a commented spec that builds as it stands")
    new.add_argument(
        "kind", type=str.lower, choices=sorted(path.stem for path in TEMPLATES.glob("*.toml"))
    )
    new.add_argument(
        "file", nargs="?", type=Path, help="a new file to write (default: standard output)"
    )
    new.set_defaults(command=_new)

    commands.add_parser("schema", help="print the spec's JSON Schema").set_defaults(command=_schema)

    chains = commands.add_parser(
        "chains", help="list the link sets and distinct chains of a mobility"
    )
    chains.add_argument("--links", type=int, required=True, metavar="N")
    chains.add_argument("--mobility", type=int, default=1, metavar="M")
    chains.set_defaults(command=_chains)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")  # the matrices are small, and the cores are the workers'
    gc.set_threshold(50_000)  # imports and drawings make many objects and few cycles
    from pipeline.batch.runner import run_batch
    from pipeline.outcome import Stage

    return run_batch(
        arguments.specs, arguments.out, Stage(arguments.until), arguments.jobs, arguments.force
    )


def _new(arguments: argparse.Namespace) -> int:
    text = (TEMPLATES / f"{arguments.kind}.toml").read_text(encoding="utf-8")
    if arguments.file is None:
        print(text, end="")
        return 0
    try:
        with arguments.file.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise LinkwrightError(
            f"{arguments.file}: {error.strerror}; name a new file in a folder that exists."
        ) from None
    print(f"Wrote {arguments.file}. Build it with: linkwright run {arguments.file}")
    return 0


def _schema(_: argparse.Namespace) -> int:
    from pipeline.spec.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
    return 0


def _chains(arguments: argparse.Namespace) -> int:
    from pipeline.synthesis.chains import joint_count, link_sets

    links, mobility = arguments.links, arguments.mobility
    sets = link_sets(links, mobility)
    if not sets:
        print(
            f"{links} links, mobility {mobility}: 0 chains. 3 (n - 1) - 2 j = M has no whole j that closes a loop."
        )
        return 0
    total = sum(len(found.chains) for found in sets)
    print(
        f"{links} links, mobility {mobility}: {joint_count(links, mobility)} joints, {total} distinct"
        f" chain{'s' * (total != 1)}"
    )
    for found in sets:
        kinds = ", ".join(
            f"{count} {LINK_NAMES.get(joints, f'of {joints} joints')}"
            for joints, count in found.counts.items()
        )
        print(f"{kinds}: {len(found.chains) or 'none without a rigid part'}")
        for chain in found.chains:
            print("   ", " ".join(f"{a + 1}-{b + 1}" for a, b in chain))
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parsed = _parser().parse_args(arguments)
    try:
        return int(parsed.command(parsed))
    except LinkwrightError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(
            "Interrupted. Finished jobs are kept, and the others' earlier results are whole.",
            file=sys.stderr,
        )
        return 130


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
        status = 141
    gc.freeze()  # spares the exit a search of the kernel's objects
    sys.exit(status)
