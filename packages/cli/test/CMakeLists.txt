pommel_add_test(cli_solve SOURCES solve_test.cpp first_use_test.cpp LIBRARIES pommel_cli)
target_link_libraries(test_cli_solve PRIVATE pommel_format_libraries)
pommel_add_test(cli_study SOURCES study_test.cpp LIBRARIES pommel_cli RANKS 1)
target_compile_definitions(test_cli_study PRIVATE POMMEL_DOCS="${PROJECT_SOURCE_DIR}/docs")
pommel_add_mpi_test(cli_study 2 $<TARGET_FILE:test_cli_study> --gtest_filter=Study.*)

# Runs the real program, alone and on two ranks.
function(pommel_expect_status name status out errors)
  set(alone $<TARGET_FILE:pommel_command>)
  pommel_mpi_command(np2 2 ${alone})
  foreach(way alone np2)
    add_test(NAME command_${name}.${way}
             COMMAND ${CMAKE_COMMAND} -DSTATUS=${status} "-DOUT=${out}" "-DERRORS=${errors}"
                     "-DCOMMAND=${${way}};${ARGN}" -P ${CMAKE_CURRENT_SOURCE_DIR}/expect_status.cmake)
    pommel_set_test_properties(command_${name}.${way} 2)
  endforeach()
endfunction()

pommel_expect_status(converged 0 "^{.*}\n$" ".*" solve --problem stokes --json)
pommel_expect_status(not_converged 1 "NOT converged" ".*" solve --problem stokes --method none --max-iterations 2)
pommel_expect_status(bad_input 2 "^$" "pommel: cannot read absent.mtx" solve absent.mtx --json)

# A sanitizer reserves more addresses than any cap allows.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  add_test(NAME command_memory_caps COMMAND ${CMAKE_COMMAND} -DPOMMEL=$<TARGET_FILE:pommel_command> -P
                                            ${CMAKE_CURRENT_SOURCE_DIR}/memory_caps.cmake)
  pommel_set_test_properties(command_memory_caps 1)
endif()
