# Defines Pommel::Trilinos, the one target through which Pommel reaches Trilinos and MPI, once both are found.
# The installed package configuration includes this file too.
if(NOT TARGET Pommel::Trilinos)
  add_library(Pommel::Trilinos INTERFACE IMPORTED GLOBAL)
  if(TARGET Teko::all_libs)
    # From Trilinos 14 the directory variables are empty.
    target_link_libraries(Pommel::Trilinos INTERFACE Teko::all_libs MueLu::all_libs)
  else()
    target_include_directories(Pommel::Trilinos INTERFACE ${Trilinos_INCLUDE_DIRS})
    target_link_libraries(Pommel::Trilinos INTERFACE ${Trilinos_LIBRARIES})
  endif()
  target_link_libraries(Pommel::Trilinos INTERFACE MPI::MPI_CXX)
  # Older targets do not carry the flag that Kokkos's headers need.
  if(" ${Trilinos_CXX_COMPILER_FLAGS} " MATCHES " (-[fq]i?openmp(=[a-z0-9]+)?) ")
    target_compile_options(Pommel::Trilinos INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${CMAKE_MATCH_1}>)
    target_link_options(Pommel::Trilinos INTERFACE ${CMAKE_MATCH_1})
  endif()
endif()
