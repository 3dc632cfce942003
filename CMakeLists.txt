cmake_minimum_required(VERSION 3.21)
project(Pommel VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Block preconditioners for saddle point systems in Trilinos")

option(POMMEL_BUILD_TOOLS "Build the pommel command and its packages" ${PROJECT_IS_TOP_LEVEL})
option(POMMEL_BUILD_TESTS "Build the tests and the examples, and the tools that they need" ${PROJECT_IS_TOP_LEVEL})
option(POMMEL_INSTALL "Add the rules for cmake --install and CPack" ${PROJECT_IS_TOP_LEVEL})
option(POMMEL_NATIVE "Use the vector instructions of the build machine" ON)
option(POMMEL_WITH_MUMPS "Use MUMPS where it is found" ON)
option(POMMEL_WITH_METIS "Order large factorisations with METIS where it is found" ON)
option(POMMEL_UNITY "Compile the files of a folder together, which takes a third of the time" ON)
option(POMMEL_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos REQUIRED COMPONENTS Teko MueLu)
include(PommelDependencies)
include(PommelForwarding)
include(PommelTargets)

add_subdirectory(src/pommel)

if(POMMEL_BUILD_TESTS)
  enable_testing()
  include(PommelTesting)
  add_subdirectory(test)
endif()

if(POMMEL_BUILD_TOOLS OR POMMEL_BUILD_TESTS)
  add_subdirectory(packages/io)
  add_subdirectory(packages/gallery)
  add_subdirectory(packages/cli)
  add_subdirectory(packages/benchmark)
endif()

if(POMMEL_BUILD_TESTS)
  add_subdirectory(example)
  # For scripts/check-release.
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/PommelTools.cmake CONTENT
       "set(POMMEL_TOOL_LIBRARIES $<TARGET_FILE:pommel_gallery> $<TARGET_FILE:pommel_io> ${POMMEL_IO_DEPENDENCIES})")
endif()

if(POMMEL_INSTALL)
  include(PommelInstall)
endif()
