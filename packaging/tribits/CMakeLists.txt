# Pommel's library as a Trilinos package. Untested.
tribits_package(Pommel)

get_filename_component(root ${CMAKE_CURRENT_SOURCE_DIR}/../.. ABSOLUTE)
file(GLOB_RECURSE sources ${root}/src/pommel/*.cpp)
file(STRINGS ${root}/CMakeLists.txt project_line REGEX "^project")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${project_line}")

tribits_include_directories(${root}/src)
tribits_add_library(pommel SOURCES ${sources} ADDED_LIB_TARGET_NAME_OUT library)
target_compile_features(${library} PUBLIC cxx_std_17)
target_compile_definitions(${library} PRIVATE POMMEL_VERSION="${version}")
if(Pommel_ENABLE_MUMPS)
  target_compile_definitions(${library} PRIVATE POMMEL_HAS_MUMPS)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set_source_files_properties(${root}/src/pommel/inverse/klu2_repair.cpp PROPERTIES COMPILE_OPTIONS "-O1;-fno-ivopts")
endif()
# TriBITS would install the headers without their folders.
include(${root}/cmake/PommelForwarding.cmake)
pommel_write_forwarding_headers(${CMAKE_CURRENT_BINARY_DIR}/forwarded)
install(DIRECTORY ${root}/src/pommel ${CMAKE_CURRENT_BINARY_DIR}/forwarded/pommel
        DESTINATION ${${PROJECT_NAME}_INSTALL_INCLUDE_DIR} FILES_MATCHING PATTERN "*.hpp" PATTERN pommel.h)

tribits_package_postprocess()
