"""Writes the survey's systems to CACHE/scale-SHARE/NAME, unless they are there."""
import argparse
import fnmatch
import sys
import time
from pathlib import Path

from ..arguments import count, exiting_on_failure, positive, seed
from ..corpus.catalogue import folder_of
from .draws import DRAWS, Draw, draws


def write(cache: Path, draw: Draw, scale: float) -> None:
    # Imported late, so that --help and --list work without NumPy.
    from ..corpus.store import Stored
    from .generation import generate
    folder, start = folder_of(cache, draw.name, scale), time.process_time()
    if not folder.exists():
        system = generate(draw, scale)
        system.write(Stored(folder), draw.description)
        print(f"{draw.name} at scale {scale:g}: {system.size:,} unknowns and {system.matrix.nnz:,} entries, "
              f"in {time.process_time() - start:.1f} s", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("python3 -m pommel_benchmark.survey", description=__doc__)
    add = parser.add_argument
    add("cache", type=Path, metavar="CACHE")
    add("names", nargs="*", metavar="NAME", help="names or shell patterns, such as '*_darcy'; default: all")
    add("--seed", type=seed, default=1, metavar="N", help="default 1")
    add("--draws", type=count, default=DRAWS, metavar="COUNT", help=f"default {DRAWS}")
    add("--scale", type=positive, default=1.0, metavar="SHARE",
        help="of the unknowns; 1 gives 20,000 to 100,000")
    add("--list", action="store_true", help="describe the draws, and write nothing")
    options = parser.parse_intermixed_args()
    drawn = {draw.name: draw for draw in draws(options.seed, options.draws)}
    for pattern in options.names:
        if not fnmatch.filter(drawn, pattern):
            parser.error(f"no draw matches {pattern}; --list shows them")
    with exiting_on_failure(parser, "The survey needs python3-scipy"):
        for name, draw in drawn.items():
            if not any(fnmatch.fnmatch(name, pattern) for pattern in options.names or ["*"]):
                continue
            if options.list:
                print(f"{name}: {draw.description}")
            else:
                write(options.cache, draw, options.scale)
    return 0


if __name__ == "__main__":
    sys.exit(main())
