# A C project that uses an installed Pommel. Copy it, with ../stokes.c, to any directory.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C)

find_package(Pommel 0.2 REQUIRED COMPONENTS C)
add_executable(stokes stokes.c)
target_link_libraries(stokes PRIVATE Pommel::C)
