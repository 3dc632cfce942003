find_package(ZLIB 1.2.9 REQUIRED)
find_path(SCOTCH_INCLUDE_DIR scotch.h PATH_SUFFIXES scotch REQUIRED)
find_library(SCOTCH_LIBRARY scotch REQUIRED)
find_library(SCOTCH_ERROR_LIBRARY scotcherr REQUIRED)

# These need neither MPI nor Trilinos.
set(parser_sources
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/field_reader.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/matrix_market.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/memory_budget.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/serial_matrix.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/text_file.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/utf8.cpp
)

add_library(pommel_io STATIC
  ${parser_sources}
  src/pommel/io/assembly.cpp
  src/pommel/io/block_files.cpp
  src/pommel/io/files.cpp
  src/pommel/io/json.cpp
  src/pommel/io/output_file.cpp
  src/pommel/io/partition.cpp
  src/pommel/io/plots.cpp
  src/pommel/io/svg.cpp
  src/pommel/io/table.cpp
)
target_include_directories(pommel_io PUBLIC src)
target_include_directories(pommel_io SYSTEM PRIVATE ${SCOTCH_INCLUDE_DIR})
target_link_libraries(pommel_io PUBLIC Pommel::Pommel
                                PRIVATE ZLIB::ZLIB ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY})
pommel_configure_target(pommel_io)

# The same as plain files, for programs that are linked outside this build.
set(POMMEL_IO_DEPENDENCIES ${ZLIB_LIBRARIES} ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY} PARENT_SCOPE)

add_executable(pommel_read_speed EXCLUDE_FROM_ALL benchmark/read_speed.cpp)
target_link_libraries(pommel_read_speed PRIVATE pommel_io)
pommel_configure_target(pommel_read_speed)

option(POMMEL_BUILD_FUZZER "Build the libFuzzer target of the file reader (needs Clang)" OFF)
if(POMMEL_BUILD_FUZZER)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "POMMEL_BUILD_FUZZER needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
  endif()
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  add_executable(pommel_fuzz_reader fuzz/fuzz_reader.cpp ${parser_sources}
                 ${PROJECT_SOURCE_DIR}/src/pommel/base/error.cpp)
  target_include_directories(pommel_fuzz_reader PRIVATE src ${PROJECT_SOURCE_DIR}/src)
  target_compile_definitions(pommel_fuzz_reader PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(pommel_fuzz_reader PRIVATE -g -O1 ${sanitizers})
  target_link_options(pommel_fuzz_reader PRIVATE ${sanitizers})
  target_link_libraries(pommel_fuzz_reader PRIVATE ZLIB::ZLIB)
  pommel_configure_target(pommel_fuzz_reader)
endif()

if(POMMEL_BUILD_TESTS)
  pommel_add_test(io_serial SOURCES test/output_test.cpp test/parser_test.cpp LIBRARIES pommel_io RANKS 1)
  pommel_add_test(io_files SOURCES test/files_test.cpp LIBRARIES pommel_io)
endif()
