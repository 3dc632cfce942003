add_library(pommel STATIC
  algebra/communicator.cpp
  algebra/error.cpp
)
add_library(Pommel::Pommel ALIAS pommel)
set_target_properties(pommel PROPERTIES EXPORT_NAME Pommel POSITION_INDEPENDENT_CODE ON)
target_include_directories(pommel PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(pommel PUBLIC Pommel::Trilinos)
pommel_configure_target(pommel)
