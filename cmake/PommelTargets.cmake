# Gives one of Pommel's own targets the project's language level and warnings.
function(pommel_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_definitions(${target} PRIVATE POMMEL_NO_DEPRECATED OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow
                           $<$<BOOL:${POMMEL_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()

# For a target that spends its time in the library: optimising it only slows the build.
function(pommel_skip_optimisation target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

# Most of a file's time goes to the templates in Trilinos's headers, so the files of a folder share one run of the
# compiler. Their private names must therefore differ. Files with options of their own are compiled alone.
function(pommel_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${POMMEL_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(GET path PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  if(POMMEL_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # g++ takes an included source file for a header.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
endfunction()
