"""A PEP 517 backend that builds the Python module with CMake. CMAKE_ARGS in the environment adds options."""

import base64
import hashlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(Pommel VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
NAME = f"pommel-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: pommel
Version: {VERSION}
Summary: Solves saddle point systems that are held as SciPy sparse matrices
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Requires-Dist: scipy>=1.8
"""
SOURCES = ("CMakeLists.txt", "LICENSE", "cmake", "packages/python", "packaging/pip", "pyproject.toml", "src")
ADVICE = """The build failed. It needs CMake, Trilinos, pybind11 and Python's headers. On Debian:
apt-get install g++ cmake make trilinos-all-dev libptscotch-dev libmumps-dev libmetis-dev \\
    pybind11-dev python3-dev"""


def job_count() -> str:
    """One for each core, but a compiler can take 1.5 GB."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    jobs = max(1, min(os.cpu_count() or 1, memory // 1_500_000_000))
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(jobs)


def install_module(folder: str) -> None:
    options = [f"-DPOMMEL_BUILD_{part}=OFF" for part in ("TOOLS", "TESTS", "C")]
    options += [f"-DPython_EXECUTABLE={sys.executable}", "-DPOMMEL_PYTHON_INSTALL_DIR=.",
                *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    with tempfile.TemporaryDirectory(prefix="build-", dir=ROOT) as build:
        try:
            for arguments in (["-S", str(ROOT), "-B", build, *options],
                              ["--build", build, "--target", "pommel_python", "--parallel", job_count()],
                              ["--install", build, "--component", "python", "--strip", "--prefix", folder]):
                subprocess.run(["cmake", *arguments], check=True)
        except (FileNotFoundError, subprocess.CalledProcessError) as error:
            raise SystemExit(f"{error}\n{ADVICE}") from None


def wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def record_line(path: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """With this, pip finds a missing dependency before the long build."""
    folder = Path(metadata_directory) / f"{NAME}.dist-info"
    folder.mkdir(parents=True)
    (folder / "METADATA").write_text(METADATA, "utf-8")
    (folder / "LICENSE").write_bytes((ROOT / "LICENSE").read_bytes())
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: pommel\nRoot-Is-Purelib: false\nTag: {wheel_tag()}\n", "utf-8")
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        install_module(scratch)
        record = f"{prepare_metadata_for_build_wheel(scratch)}/RECORD"
        files = {path.relative_to(scratch).as_posix(): path.read_bytes()
                 for path in sorted(Path(scratch).rglob("*")) if path.is_file()}
    files[record] = ("".join(record_line(*file) for file in files.items()) + f"{record},,\n").encode()
    name = f"{NAME}-{wheel_tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{NAME}.tar.gz"
    with tarfile.open(Path(sdist_directory) / name, "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{NAME}/{source}",
                        filter=lambda member: None if "__pycache__" in member.name else member)
        summary = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        summary.size = len(METADATA)
        archive.addfile(summary, io.BytesIO(METADATA.encode()))
    return name
