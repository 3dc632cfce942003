"""Writes the systems of Newton and time loops to CACHE/scale-SHARE/NAME, unless they are there."""
import argparse
import importlib
import sys
import time
from pathlib import Path

from ..arguments import exiting_on_failure, positive
from ..corpus.catalogue import folder_of
from .catalogue import LOOPS


def generate(cache: Path, name: str, scale: float) -> None:
    # Imported late, so that --help works without NumPy.
    from ..corpus.memo import Memo
    entry, folder, start = LOOPS[name], folder_of(cache, name, scale), time.process_time()
    if not folder.exists():
        define = getattr(importlib.import_module(f".{entry.module}", __package__), name)
        loop = define(entry.edge_at(scale), Memo(cache / "shared"))
        count = loop.write(folder)
        print(f"{name} at scale {scale:g}: {count} systems of {len(loop.field):,} unknowns, "
              f"in {time.process_time() - start:.1f} s", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("python3 -m pommel_benchmark.loops", description=__doc__)
    parser.add_argument("cache", type=Path, metavar="CACHE")
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: all of " + ", ".join(LOOPS))
    parser.add_argument("--scale", type=positive, default=1.0, metavar="SHARE", help="of the unknowns")
    options = parser.parse_intermixed_args()
    for name in set(options.names) - set(LOOPS):
        parser.error(f"no loop {name}; there are {', '.join(LOOPS)}")
    with exiting_on_failure(parser, "The loops need python3-dolfin, python3-gmsh and python3-scipy"):
        for name in options.names or LOOPS:
            generate(options.cache, name, options.scale)
    return 0


if __name__ == "__main__":
    sys.exit(main())
