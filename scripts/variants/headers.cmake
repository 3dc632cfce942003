# Precompiles the headers of Trilinos and GoogleTest, which take half of a build's time.
function(precompile_headers)
  set(common <Kokkos_Core.hpp> <Teko_ConfigDefs.hpp> <Teuchos_Comm.hpp> <Teuchos_ParameterList.hpp> <algorithm>
             <functional> <map> <memory> <optional> <string> <vector>)
  foreach(target pommel pommel_io pommel_gallery pommel_cli)
    if(TARGET ${target})
      target_precompile_headers(${target} PRIVATE ${common})
    endif()
  endforeach()
  foreach(target test_operators test_solver test_io_serial)
    if(TARGET ${target})
      target_precompile_headers(${target} PRIVATE ${common} <Tpetra_CrsMatrix.hpp> <gmock/gmock.h>)
    endif()
  endforeach()
  set_source_files_properties(src/pommel/inverse/klu2_repair.cpp TARGET_DIRECTORY pommel
                              PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endfunction()
cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL precompile_headers)
