# cmake -DPOMMEL=program -P memory_caps.cmake
# Under any cap on memory the command must answer, or say that memory is short. The test's timeout catches a hang.
function(run_capped flag kilobytes)
  execute_process(COMMAND sh -c "ulimit ${flag} ${kilobytes} && exec \"$@\"" sh ${POMMEL} solve ${ARGN}
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE errors TIMEOUT 60)
  if(NOT status EQUAL 0 AND NOT (status EQUAL 2 AND errors MATCHES "memory"))
    message(FATAL_ERROR "Under ulimit ${flag} ${kilobytes}: ${status}\n${errors}")
  endif()
  set(errors "${errors}" PARENT_SCOPE)
endfunction()

foreach(kilobytes 120000 180000 240000 300000)
  run_capped(-d ${kilobytes} --problem stokes --size 100 --method direct)
endforeach()

file(WRITE nearly_empty.mtx "%%MatrixMarket matrix coordinate real general\n50000000 50000000 1\n1 1 1\n")
foreach(flag -d -v)
  run_capped(${flag} 4000000 nearly_empty.mtx)
  if(NOT errors MATCHES "nearly_empty.mtx:2: solving with")
    message(FATAL_ERROR "Under ulimit ${flag}, the file was not refused by its size:\n${errors}")
  endif()
endforeach()
