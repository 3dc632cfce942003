# Installs what C, Fortran and Python need. Each part is optional, since scripts/run builds only the command.
set(POMMEL_PYTHON_INSTALL_DIR lib/python3/dist-packages CACHE STRING "Where Python's module goes, under the prefix")

set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH relative_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${folder}})
endforeach()

if(TARGET pommel_c)
  install(TARGETS pommel_c EXPORT PommelC OPTIONAL INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT PommelC NAMESPACE Pommel:: FILE PommelCExports.cmake DESTINATION ${config_dir})
  configure_file(cmake/pommel.pc.in pommel.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/pommel.pc DESTINATION ${pkgconfig_dir})
endif()

if(TARGET pommel_fortran)
  set(module_dir ${CMAKE_INSTALL_INCLUDEDIR}/pommel)
  install(TARGETS pommel_fortran EXPORT PommelFortran OPTIONAL INCLUDES DESTINATION ${module_dir})
  install(EXPORT PommelFortran NAMESPACE Pommel:: FILE PommelFortranExports.cmake DESTINATION ${config_dir})
  # The source is for other compilers, which cannot read this module file.
  install(FILES $<TARGET_PROPERTY:pommel_fortran,Fortran_MODULE_DIRECTORY>/pommel.mod packages/fortran/src/pommel.f90
          DESTINATION ${module_dir} OPTIONAL)
  configure_file(cmake/pommel-fortran.pc.in pommel-fortran.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/pommel-fortran.pc DESTINATION ${pkgconfig_dir})
endif()

if(TARGET pommel_python)
  install(TARGETS pommel_python DESTINATION ${POMMEL_PYTHON_INSTALL_DIR}/pommel COMPONENT python OPTIONAL)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/python/pommel DESTINATION ${POMMEL_PYTHON_INSTALL_DIR} COMPONENT python
          OPTIONAL FILES_MATCHING REGEX "\\.(py|pyi|typed)$" PATTERN __pycache__ EXCLUDE)
endif()
