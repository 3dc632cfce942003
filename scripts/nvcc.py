"""Compiles the library with nvcc for host and device, many files at a time, and keeps no objects."""

import argparse
import sys

from units import ROOT, Checker

# Kokkos gives its users the first five.
FLAGS = ["-x", "cu", "-std=c++20", "-arch=compute_80", "--extended-lambda", "--Werror", "all-warnings",
         "-Xcompiler", "-Wall,-Wextra,-Werror,-Wno-unknown-pragmas,-Wno-subobject-linkage",
         f"-I{ROOT / 'src'}", "-DNDEBUG", "-DPOMMEL_NO_DEPRECATED", "-DPOMMEL_HAS_MUMPS",
         "-DPOMMEL_HAS_METIS", '-DPOMMEL_VERSION=""']


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("include", nargs="+", help="the folders with the headers of Trilinos, Kokkos and MPI")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    nvcc = ["nvcc", *FLAGS, *(f"-isystem={folder}" for folder in arguments.include)]
    checker = Checker(lambda unit: [*nvcc, "-c", unit, "-o", unit + ".o"], "): error")
    findings = checker.findings([ROOT / "src"], arguments.jobs)
    print(findings or "nvcc compiled the whole library")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
