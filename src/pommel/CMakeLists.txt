file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(pommel STATIC ${sources})
add_library(Pommel::Pommel ALIAS pommel)
set_target_properties(pommel PROPERTIES EXPORT_NAME Pommel POSITION_INDEPENDENT_CODE ON)
pommel_write_forwarding_headers(${PROJECT_BINARY_DIR}/forwarded)
target_include_directories(pommel PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                         $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/forwarded>)
target_link_libraries(pommel PUBLIC Pommel::Trilinos)
target_compile_definitions(pommel PRIVATE POMMEL_VERSION="${PROJECT_VERSION}")
pommel_configure_target(pommel)
pommel_compile_by_folder(pommel)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(pommel PRIVATE -fopenmp-simd -fno-math-errno -fno-semantic-interposition
                                        -ffp-contract=fast)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native POMMEL_HAS_MARCH_NATIVE)
  if(POMMEL_NATIVE AND POMMEL_HAS_MARCH_NATIVE)
    target_compile_options(pommel PRIVATE -march=native)
  endif()
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Loops over a sparse row are too short to vectorise, and g++ would chain their sums through slow gathers.
  set_source_files_properties(sparse/multiply.cpp multigrid/table_triangles.cpp multigrid/streamed_triangles.cpp
                              PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
  set_source_files_properties(inverse/klu2_repair.cpp PROPERTIES COMPILE_OPTIONS "-O1;-fno-ivopts;-fsemantic-interposition")
endif()

foreach(library MUMPS METIS)
  if(POMMEL_WITH_${library})
    find_package(${library})
  endif()
  if(POMMEL_WITH_${library} AND ${library}_FOUND)
    target_link_libraries(pommel PRIVATE ${library}::${library})
    target_compile_definitions(pommel PRIVATE POMMEL_HAS_${library})
  endif()
endforeach()
