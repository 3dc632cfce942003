foreach(name stratimikos_xml front_door picard maxwell own_method)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE Pommel::Pommel pommel_gallery pommel_io)
  pommel_configure_target(example_${name})
  pommel_skip_optimisation(example_${name})
endforeach()

add_subdirectory(test)
