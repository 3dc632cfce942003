foreach(name stratimikos_xml front_door picard maxwell own_method)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE Pommel::Pommel pommel_gallery pommel_io)
  pommel_configure_target(example_${name})
  pommel_skip_optimisation(example_${name})
endforeach()

# The library does not need NOX, so its example is built only where Trilinos has it.
find_package(NOX QUIET CONFIG HINTS ${Trilinos_DIR}/..)
if(NOX_FOUND)
  add_executable(example_nox nox.cpp)
  target_link_libraries(example_nox PRIVATE Pommel::Pommel
                        "$<IF:$<TARGET_EXISTS:NOX::all_libs>,NOX::all_libs,trilinos_nox>")
  pommel_configure_target(example_nox)
  pommel_skip_optimisation(example_nox)
  find_path(POMMEL_LOCA_INCLUDE_DIR LOCA_Thyra.H HINTS ${Trilinos_INCLUDE_DIRS} ${NOX_INCLUDE_DIRS} NO_DEFAULT_PATH)
  if(POMMEL_LOCA_INCLUDE_DIR)
    add_executable(example_loca loca.cpp)
    target_link_libraries(example_loca PRIVATE Pommel::Pommel
                          "$<IF:$<TARGET_EXISTS:NOX::all_libs>,NOX::all_libs,trilinos_locathyra;trilinos_loca;trilinos_nox>")
    pommel_configure_target(example_loca)
    pommel_skip_optimisation(example_loca)
  endif()
endif()

add_subdirectory(test)
