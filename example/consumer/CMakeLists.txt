# A project that uses Pommel. Copy it, with ../front_door.cpp, to any directory.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C CXX)

set(POMMEL_GIT_URL "" CACHE STRING "Build Pommel from this repository, instead of finding an installed one")
if(POMMEL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Pommel GIT_REPOSITORY ${POMMEL_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Pommel)
else()
  find_package(Pommel 0.1 REQUIRED)
endif()

add_executable(front_door front_door.cpp)
target_link_libraries(front_door PRIVATE Pommel::Pommel)
