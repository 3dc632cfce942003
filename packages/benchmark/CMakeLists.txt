# The programs that scripts/benchmark builds and starts. A plain build leaves them out.
set(folder src/pommel/benchmark)
add_library(pommel_benchmark_common STATIC EXCLUDE_FROM_ALL ${folder}/dump.cpp ${folder}/measure.cpp)
target_include_directories(pommel_benchmark_common PUBLIC src)
target_link_libraries(pommel_benchmark_common PUBLIC pommel_io)

add_executable(pommel_benchmark_worker EXCLUDE_FROM_ALL
  src/worker.cpp ${folder}/generate.cpp ${folder}/kernels.cpp ${folder}/products.cpp ${folder}/solve.cpp
  ${folder}/stratimikos.cpp)
target_link_libraries(pommel_benchmark_worker PRIVATE pommel_benchmark_common pommel_gallery)

add_executable(pommel_benchmark_teko EXCLUDE_FROM_ALL src/teko_peer.cpp)
target_link_libraries(pommel_benchmark_teko PRIVATE pommel_benchmark_common)

foreach(part common worker teko)
  pommel_configure_target(pommel_benchmark_${part})
endforeach()
add_custom_target(pommel_benchmark)
add_dependencies(pommel_benchmark pommel_benchmark_worker pommel_benchmark_teko)

if(POMMEL_BUILD_TESTS)
  find_package(Python3 3.9 COMPONENTS Interpreter)
  if(Python3_FOUND)
    add_test(NAME benchmark_logic COMMAND Python3::Interpreter -B -m unittest discover -s test
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  endif()
endif()
