# cmake -DSTATUS=N -DOUT=regex -DERRORS=regex -DCOMMAND=list -P expect_status.cmake
execute_process(COMMAND ${COMMAND} RESULT_VARIABLE status OUTPUT_VARIABLE out ERROR_VARIABLE errors)
string(REGEX MATCHALL "pommel: " messages "${errors}")
list(LENGTH messages message_count)
if(NOT status EQUAL STATUS OR NOT out MATCHES "${OUT}" OR NOT errors MATCHES "${ERRORS}"
   OR message_count GREATER 1 OR errors MATCHES "MPI_ABORT")
  message(FATAL_ERROR "Exit status ${status}, expected ${STATUS}\nOutput:\n${out}\nErrors:\n${errors}")
endif()
if(out MATCHES "^{")
  string(JSON iterations GET "${out}" iterations)  # fails unless it parses
endif()
