find_package(ZLIB 1.2.9 REQUIRED)
find_path(SCOTCH_INCLUDE_DIR scotch.h PATH_SUFFIXES scotch REQUIRED)
find_library(SCOTCH_LIBRARY scotch REQUIRED)
find_library(SCOTCH_ERROR_LIBRARY scotcherr REQUIRED)

option(POMMEL_WITH_MATIO "Read MATLAB's .mat files with matio where it is found" ON)
option(POMMEL_WITH_LIBZIP "Read NumPy's and SciPy's .npz files with libzip where it is found" ON)
add_library(pommel_format_libraries INTERFACE)
set(format_library_files "")
foreach(library MATIO LIBZIP)
  if(POMMEL_WITH_${library})
    find_package(${library} MODULE)
  endif()
  if(POMMEL_WITH_${library} AND ${library}_FOUND)
    target_include_directories(pommel_format_libraries SYSTEM INTERFACE ${${library}_INCLUDE_DIR})
    target_link_libraries(pommel_format_libraries INTERFACE ${${library}_LIBRARY})
    target_compile_definitions(pommel_format_libraries INTERFACE POMMEL_HAS_${library})
    list(APPEND format_library_files ${${library}_LIBRARY})
  endif()
endforeach()

# These need neither MPI nor Trilinos.
file(GLOB format_sources CONFIGURE_DEPENDS src/pommel/io/formats/*.cpp)
set(parser_sources
  ${format_sources}
  src/pommel/io/byte_source.cpp
  src/pommel/io/entries.cpp
  src/pommel/io/field_reader.cpp
  src/pommel/io/input_file.cpp
  src/pommel/io/memory_budget.cpp
  src/pommel/io/parse.cpp
  src/pommel/io/serial_matrix.cpp
  src/pommel/io/text_file.cpp
  src/pommel/io/utf8.cpp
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
  src/pommel/io/triangle.cpp
)
target_include_directories(pommel_io PUBLIC src)
target_include_directories(pommel_io SYSTEM PRIVATE ${SCOTCH_INCLUDE_DIR})
target_link_libraries(pommel_io PUBLIC Pommel::Pommel
                                PRIVATE pommel_format_libraries ZLIB::ZLIB ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY})
pommel_configure_target(pommel_io)
pommel_compile_by_folder(pommel_io)

# The same as plain files, for programs that are linked outside this build.
set(POMMEL_IO_DEPENDENCIES ${format_library_files} ${ZLIB_LIBRARIES} ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY}
    PARENT_SCOPE)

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
  target_link_libraries(pommel_fuzz_reader PRIVATE pommel_format_libraries ZLIB::ZLIB)
  pommel_configure_target(pommel_fuzz_reader)
endif()

if(POMMEL_BUILD_TESTS)
  pommel_add_test(io_serial SOURCES test/binary_formats_test.cpp test/output_test.cpp test/parser_test.cpp
                  test/text_formats_test.cpp LIBRARIES pommel_io pommel_format_libraries RANKS 1)
  pommel_add_test(io_files SOURCES test/files_test.cpp LIBRARIES pommel_io)
endif()
