# The C API is part of the static library. This shared one lets a program link it without C++ and Trilinos.
find_package(MPI REQUIRED COMPONENTS C)
add_library(pommel_c SHARED $<TARGET_OBJECTS:pommel>)
add_library(Pommel::C ALIAS pommel_c)
target_include_directories(pommel_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(pommel_c PRIVATE pommel INTERFACE $<BUILD_INTERFACE:MPI::MPI_C>)
set_target_properties(pommel_c PROPERTIES EXPORT_NAME C LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH_USE_LINK_PATH ON)

if(POMMEL_BUILD_TESTS)
  add_subdirectory(test)
endif()
