add_library(pommel_gallery STATIC
  src/pommel/gallery/flow.cpp
  src/pommel/gallery/gallery.cpp
  src/pommel/gallery/kronecker.cpp
  src/pommel/gallery/numbering.cpp
  src/pommel/gallery/line_elements.cpp
  src/pommel/gallery/maxwell.cpp
  src/pommel/gallery/staggered.cpp
  src/pommel/gallery/taylor_hood.cpp
  src/pommel/gallery/tensor_operators.cpp
  src/pommel/gallery/tet_mesh.cpp
  src/pommel/gallery/tet_problems.cpp
  src/pommel/gallery/tet_system.cpp
)
target_include_directories(pommel_gallery PUBLIC src)
target_link_libraries(pommel_gallery PUBLIC Pommel::Pommel PRIVATE pommel_io)
pommel_configure_target(pommel_gallery)
pommel_compile_by_folder(pommel_gallery)

if(POMMEL_BUILD_TESTS)
  pommel_add_test(gallery SOURCES test/gallery_test.cpp LIBRARIES pommel_gallery pommel_io)
  pommel_add_test(gallery_convergence SOURCES test/convergence_test.cpp LIBRARIES pommel_gallery pommel_io RANKS 1)
endif()
