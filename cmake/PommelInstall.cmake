include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS pommel EXPORT PommelExports INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY src/pommel ${PROJECT_BINARY_DIR}/forwarded/pommel TYPE INCLUDE FILES_MATCHING PATTERN "*.hpp"
        PATTERN pommel.h)
if(TARGET pommel_command)
  set_target_properties(pommel_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS pommel_command)
endif()
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/pommel)
install(FILES CHANGELOG.md LICENSE README.md DESTINATION ${doc_dir} OPTIONAL)
install(DIRECTORY docs example DESTINATION ${doc_dir} PATTERN test EXCLUDE)

foreach(optional MUMPS METIS)
  set(Pommel_HAS_${optional} FALSE)
  if(POMMEL_WITH_${optional} AND TARGET ${optional}::${optional})
    set(Pommel_HAS_${optional} TRUE)
  endif()
endforeach()
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Pommel)
configure_package_config_file(cmake/PommelConfig.cmake.in PommelConfig.cmake INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(PommelConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT PommelExports NAMESPACE Pommel:: DESTINATION ${config_dir})
install(FILES ${PROJECT_BINARY_DIR}/PommelConfig.cmake ${PROJECT_BINARY_DIR}/PommelConfigVersion.cmake
              cmake/PommelDependencies.cmake cmake/FindMUMPS.cmake cmake/FindMETIS.cmake
        DESTINATION ${config_dir})
include(PommelInstallLanguages)

if(PROJECT_IS_TOP_LEVEL)
  include(PommelPackage)
endif()
