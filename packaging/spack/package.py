"""Spack recipe, for `spack dev-build pommel@0.2.0` in a checkout. Untested."""

from spack.package import depends_on, variant, version

try:
    from spack_repo.builtin.build_systems.cmake import CMakePackage
except ImportError:  # before Spack 1.0
    from spack.package import CMakePackage


class Pommel(CMakePackage):  # type: ignore[misc]
    """Block preconditioners for saddle point systems in Trilinos."""

    version("0.2.0")

    variant("mumps", default=True, description="Factor with MUMPS")
    variant("tools", default=True, description="Build the pommel command")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("mpi")
    depends_on(
        "trilinos@13.2: +mpi +explicit_template_instantiation +tpetra +thyra +belos"
        " +stratimikos +amesos2 +ifpack2 +muelu +teko gotype=long_long"
    )
    depends_on("mumps +mpi +double", when="+mumps")
    depends_on("metis", when="+mumps")
    depends_on("scotch", when="+tools")
    depends_on("zlib-api", when="+tools")

    def cmake_args(self) -> list[str]:
        return [
            self.define_from_variant("POMMEL_WITH_MUMPS", "mumps"),
            self.define_from_variant("POMMEL_BUILD_TOOLS", "tools"),
            self.define("POMMEL_BUILD_TESTS", False),
            self.define("POMMEL_BUILD_PYTHON", False),
            # Spack passes the flags of its own target processor.
            self.define("POMMEL_NATIVE", False),
        ]
