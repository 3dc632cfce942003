add_library(pommel_test_support STATIC support/checks.cpp support/dense.cpp support/distributed.cpp
                                       support/edge_elements.cpp support/quadratic_solid.cpp support/saddle.cpp
                                       support/scaled_systems.cpp support/teko.cpp support/truss.cpp
                                       support/weak_systems.cpp)

target_link_libraries(pommel_test_support PUBLIC pommel_test_main)
pommel_configure_target(pommel_test_support)
pommel_compile_by_folder(pommel_test_support)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(support/checks.cpp support/saddle.cpp support/teko.cpp PROPERTIES COMPILE_OPTIONS -O0)
  set_source_files_properties(support/distributed.cpp PROPERTIES COMPILE_OPTIONS -Og)
endif()

set(check_layers -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)
add_test(NAME layers COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}/src/pommel ${check_layers})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/upward/sparse/bad.cpp "#include \"pommel/solver/solver.hpp\"\n")
add_test(NAME layers_notices COMMAND ${CMAKE_COMMAND} -DSOURCE=${CMAKE_CURRENT_BINARY_DIR}/upward ${check_layers})
set_tests_properties(layers_notices PROPERTIES PASS_REGULAR_EXPRESSION "includes from solver")

file(GLOB operator_tests CONFIGURE_DEPENDS operators/*.cpp)
pommel_add_test(operators SOURCES ${operator_tests} LIBRARIES pommel_test_support)

# This one ends the job.
pommel_add_mpi_test(abandoned_rank 2 $<TARGET_FILE:test_operators> --gtest_also_run_disabled_tests
                    --gtest_filter=Cluster.DISABLED_*)
set_tests_properties(abandoned_rank.np2 PROPERTIES PASS_REGULAR_EXPRESSION "on rank 1: no room" TIMEOUT 60)

# These solve gallery problems and read files.
if(POMMEL_BUILD_TOOLS)
  target_sources(pommel_test_support PRIVATE support/model.cpp)
  target_link_libraries(pommel_test_support PUBLIC pommel_gallery pommel_io)
  file(GLOB solver_tests CONFIGURE_DEPENDS solver/*.cpp)
  pommel_add_test(solver SOURCES ${solver_tests} LIBRARIES pommel_test_support)
  pommel_add_test(theory SOURCES theory/estimates_test.cpp theory/theorems_test.cpp LIBRARIES pommel_test_support RANKS 1)
endif()

# No kernel may depend on the order of its iterations, or on how its rows are split among threads.
foreach(name operators solver)
  if(TARGET test_${name})
    pommel_add_mpi_test(${name}_shuffled 1 $<TARGET_FILE:test_${name}>)
    set_property(TEST ${name}_shuffled.np1 APPEND PROPERTY ENVIRONMENT POMMEL_SHUFFLED_THREADS=3)
  endif()
endforeach()

# MUMPS polls at every node of its tree, and a lone rank should not give up its core each time.
foreach(name operators solver theory operators_shuffled solver_shuffled)
  if(TEST ${name}.np1)
    set_property(TEST ${name}.np1 APPEND PROPERTY ENVIRONMENT OMPI_MCA_mpi_yield_when_idle=0)
  endif()
endforeach()

# These run what the manual shows, and check what it says.
find_package(Python3 3.9 COMPONENTS Interpreter)
if(POMMEL_BUILD_TOOLS AND Python3_FOUND)
  set(check_manual Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/manual/check_manual.py)
  set(programs $<TARGET_FILE_DIR:pommel_command>)
  add_test(NAME manual_readme COMMAND ${check_manual} --programs ${programs} --page ${PROJECT_SOURCE_DIR}/README.md)
  add_test(NAME manual_tutorial
           COMMAND ${check_manual} --programs ${programs} --page ${PROJECT_SOURCE_DIR}/docs/tutorial.md)
  add_test(NAME manual_links COMMAND ${check_manual} --links)
  add_test(NAME manual_notices COMMAND Python3::Interpreter -B -m unittest
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/manual)
  foreach(name readme tutorial notices)
    pommel_set_test_properties(manual_${name} 1)
  endforeach()
  set_property(TEST manual_notices APPEND PROPERTY ENVIRONMENT POMMEL_PROGRAMS=${programs})
endif()
