find_package(ZLIB 1.2.9 REQUIRED)

# These need neither MPI nor Trilinos.
set(parser_sources
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/field_reader.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/matrix_market.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/memory.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/src/pommel/io/partition.cpp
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
  src/pommel/io/plots.cpp
  src/pommel/io/svg.cpp
  src/pommel/io/table.cpp
)
target_include_directories(pommel_io PUBLIC src)
target_link_libraries(pommel_io PUBLIC Pommel::Pommel PRIVATE ZLIB::ZLIB)
pommel_configure_target(pommel_io)
