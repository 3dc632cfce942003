# Finds the parallel double precision MUMPS, and defines MUMPS::MUMPS. Set MUMPS_ROOT for other prefixes.
# MUMPS_EXTRA_LIBRARIES lists what a static one needs, where the guess below is wrong.
find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps)
find_library(MUMPS_LIBRARY dmumps)
find_library(MUMPS_COMMON_LIBRARY mumps_common)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(MUMPS REQUIRED_VARS MUMPS_LIBRARY MUMPS_COMMON_LIBRARY MUMPS_INCLUDE_DIR)

if(MUMPS_FOUND AND NOT TARGET MUMPS::MUMPS)
  add_library(MUMPS::MUMPS INTERFACE IMPORTED GLOBAL)
  target_include_directories(MUMPS::MUMPS INTERFACE ${MUMPS_INCLUDE_DIR})
  target_link_libraries(MUMPS::MUMPS INTERFACE ${MUMPS_LIBRARY} ${MUMPS_COMMON_LIBRARY})
  # An archive does not name the libraries that it needs. Those that are missing here may not have been built in.
  if(MUMPS_LIBRARY MATCHES "\\${CMAKE_STATIC_LIBRARY_SUFFIX}$" AND NOT MUMPS_EXTRA_LIBRARIES)
    get_filename_component(mumps_folder ${MUMPS_LIBRARY} DIRECTORY)
    foreach(names pord esmumps scotch scotcherr parmetis metis "scalapack;scalapack-openmpi;scalapack-mpich"
                  "mpi_mpifh;mpifort;mpichfort" lapack blas)
      list(GET names 0 name)
      find_library(MUMPS_${name}_LIBRARY NAMES ${names} HINTS ${mumps_folder})
      if(MUMPS_${name}_LIBRARY)
        target_link_libraries(MUMPS::MUMPS INTERFACE ${MUMPS_${name}_LIBRARY})
      endif()
    endforeach()
    target_link_libraries(MUMPS::MUMPS INTERFACE gfortran m)
  endif()
  target_link_libraries(MUMPS::MUMPS INTERFACE ${MUMPS_EXTRA_LIBRARIES})
endif()
