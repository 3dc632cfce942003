add_library(pommel_io STATIC
  src/pommel/io/assembly.cpp
  src/pommel/io/memory.cpp
)
target_include_directories(pommel_io PUBLIC src)
target_link_libraries(pommel_io PUBLIC Pommel::Pommel)
pommel_configure_target(pommel_io)
