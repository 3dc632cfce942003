# Gives one of Pommel's own targets the project's language level and warnings.
function(pommel_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_definitions(${target} PRIVATE POMMEL_NO_DEPRECATED)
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
