file(GLOB sources CONFIGURE_DEPENDS src/pommel/cli/*.cpp)
add_library(pommel_cli STATIC ${sources})
target_include_directories(pommel_cli PUBLIC src)
target_link_libraries(pommel_cli PUBLIC pommel_gallery pommel_io)
pommel_configure_target(pommel_cli)

add_executable(pommel_command src/main.cpp)
set_target_properties(pommel_command PROPERTIES OUTPUT_NAME pommel)
target_link_libraries(pommel_command PRIVATE pommel_cli ${CMAKE_DL_LIBS})
pommel_configure_target(pommel_command)

# The command spends its time in the library; optimising it only slows the build.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(pommel_cli PRIVATE -O0)
  target_compile_options(pommel_command PRIVATE -O0)
endif()
