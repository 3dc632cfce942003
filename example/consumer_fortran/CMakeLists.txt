# A Fortran project that uses an installed Pommel. Copy it, with ../stokes.f90, to any directory.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES Fortran)

find_package(Pommel 0.2 REQUIRED COMPONENTS Fortran)
add_executable(stokes stokes.f90)
target_link_libraries(stokes PRIVATE Pommel::Fortran)
