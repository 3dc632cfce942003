"""Writes finite element systems to CACHE/scale-SHARE/NAME, unless they are there."""
import argparse
import importlib
import sys
import time
from pathlib import Path

from ..arguments import exiting_on_failure, positive
from .catalogue import NEXT, PROBLEMS, folder_of


def generate(cache: Path, name: str, scale: float, with_next: bool) -> None:
    # Imported late, so that --help works without NumPy.
    from .memo import Memo
    from .store import Stored
    entry, folder = PROBLEMS[name], folder_of(cache, name, scale)
    with_next = with_next and entry.stepped
    if (folder / NEXT if with_next else folder).exists():
        return
    start = time.process_time()
    define = getattr(importlib.import_module(f".{entry.module}", __package__), name)
    system = define(entry.edge_at(scale), Memo(cache / "shared"))
    space = system.dirichlet.space
    unknowns = {"field": space.field, "component": space.component, "coordinates": space.coordinates,
                "fixed": system.dirichlet.fixed}
    matrix, load = system.assemble()
    if not folder.exists():
        Stored(folder).write({"K": matrix, **system.auxiliary()}, load, unknowns)
    if with_next:
        matrix, load = system.advance(matrix, load).assemble()
        Stored(folder / NEXT).write({"K": matrix}, load, unknowns)
    print(f"{name} at scale {scale:g}: {space.size:,} unknowns and {matrix.nnz:,} entries, "
          f"in {time.process_time() - start:.1f} s", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("python3 -m pommel_benchmark.corpus", description=__doc__)
    parser.add_argument("cache", type=Path, metavar="CACHE")
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: all of " + ", ".join(PROBLEMS))
    parser.add_argument("--scale", type=positive, default=1.0, metavar="SHARE",
                        help="of the unknowns; 1 gives 130,000 to 400,000")
    parser.add_argument("--next", action="store_true",
                        help=f"also write the following Newton or time step, if any, to NAME/{NEXT}")
    options = parser.parse_intermixed_args()
    for name in set(options.names) - set(PROBLEMS):
        parser.error(f"no problem {name}; there are {', '.join(PROBLEMS)}")
    with exiting_on_failure(parser, "The corpus needs python3-dolfin, python3-gmsh and python3-scipy"):
        for name in options.names or PROBLEMS:
            generate(options.cache, name, options.scale, options.next)
    return 0


if __name__ == "__main__":
    sys.exit(main())
