find_package(GTest REQUIRED)

add_library(pommel_test_main STATIC ${PROJECT_SOURCE_DIR}/test/support/main.cpp)
target_include_directories(pommel_test_main PUBLIC ${PROJECT_SOURCE_DIR}/test)
target_link_libraries(pommel_test_main PUBLIC Pommel::Pommel GTest::gtest GTest::gmock)
pommel_configure_target(pommel_test_main)

# Sets `result` to the words that start `program` on `ranks` ranks, through the MPIEXEC_* variables.
function(pommel_mpi_command result ranks program)
  separate_arguments(before UNIX_COMMAND "${MPIEXEC_PREFLAGS}")
  separate_arguments(after UNIX_COMMAND "${MPIEXEC_POSTFLAGS}")
  set(${result} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${before} ${program} ${after} PARENT_SCOPE)
endfunction()

# Tests must run in a container: as root, and on more ranks than cores.
function(pommel_set_test_properties test ranks)
  # With a common folder, one Open MPI job removes it as another starts.
  string(MD5 unique "${PROJECT_BINARY_DIR}/${test}")
  set(environment
    OMPI_MCA_orte_top_session_dir=/tmp/pommel-${unique}
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OPENBLAS_NUM_THREADS=1)
  set_tests_properties(${test} PROPERTIES
    PROCESSORS ${ranks} TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
endfunction()

# Registers `command...` as the test `name`.np`ranks`.
function(pommel_add_mpi_test name ranks command)
  pommel_mpi_command(words ${ranks} ${command})
  add_test(NAME ${name}.np${ranks} COMMAND ${words} ${ARGN})
  pommel_set_test_properties(${name}.np${ranks} ${ranks})
endfunction()

# pommel_add_test(name SOURCES ... [LIBRARIES ...] [RANKS ...]): a GoogleTest program, on 1, 2 and 3 ranks.
function(pommel_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;RANKS")
  if(NOT arg_RANKS)
    set(arg_RANKS 1 2 3)
  endif()
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE pommel_test_main ${arg_LIBRARIES})
  pommel_configure_target(test_${name})
  pommel_skip_optimisation(test_${name})
  pommel_compile_by_folder(test_${name})
  foreach(ranks IN LISTS arg_RANKS)
    pommel_add_mpi_test(${name} ${ranks} $<TARGET_FILE:test_${name}>)
  endforeach()
endfunction()
