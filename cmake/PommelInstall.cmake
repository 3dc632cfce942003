include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS pommel EXPORT PommelExports INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY src/pommel TYPE INCLUDE FILES_MATCHING PATTERN "*.hpp")
if(TARGET pommel_command)
  set_target_properties(pommel_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS pommel_command)
endif()
set(doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/pommel)
install(FILES LICENSE README.md DESTINATION ${doc_dir} OPTIONAL)
install(DIRECTORY docs example DESTINATION ${doc_dir} PATTERN test EXCLUDE)

set(Pommel_HAS_MUMPS FALSE)
if(POMMEL_WITH_MUMPS AND TARGET MUMPS::MUMPS)
  set(Pommel_HAS_MUMPS TRUE)
endif()
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Pommel)
configure_package_config_file(cmake/PommelConfig.cmake.in PommelConfig.cmake INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(PommelConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT PommelExports NAMESPACE Pommel:: DESTINATION ${config_dir})
install(FILES ${PROJECT_BINARY_DIR}/PommelConfig.cmake ${PROJECT_BINARY_DIR}/PommelConfigVersion.cmake
              cmake/PommelDependencies.cmake cmake/FindMUMPS.cmake
        DESTINATION ${config_dir})

if(PROJECT_IS_TOP_LEVEL)
  include(PommelPackage)
endif()
