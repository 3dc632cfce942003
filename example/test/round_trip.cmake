# Exports a solve with POMMEL and FLAGS, repeats it with EXAMPLE on SYSTEM, and compares the iteration counts.
execute_process(COMMAND ${POMMEL} solve ${FLAGS} --json --export-xml ${XML}
                OUTPUT_VARIABLE report COMMAND_ERROR_IS_FATAL ANY)
string(JSON expected GET "${report}" iterations)
execute_process(COMMAND ${EXAMPLE} ${XML} ${SYSTEM}
                OUTPUT_VARIABLE out ECHO_OUTPUT_VARIABLE COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "iterations: ([0-9]+)" line "${out}")
math(EXPR difference "${CMAKE_MATCH_1} - ${expected}")
if(NOT line OR difference GREATER 2 OR difference LESS -2)
  message(FATAL_ERROR "pommel solve took ${expected} iterations, but Stratimikos took ${CMAKE_MATCH_1}")
endif()
