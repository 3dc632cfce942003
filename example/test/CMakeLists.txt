set(xml ${PROJECT_SOURCE_DIR}/example/xml)
set(stratimikos $<TARGET_FILE:example_stratimikos_xml>)

add_executable(example_write_systems write_systems.cpp)
pommel_configure_target(example_write_systems)
add_test(NAME example_write_systems COMMAND example_write_systems)
set_tests_properties(example_write_systems PROPERTIES FIXTURES_SETUP example_systems)

# `system` is for the Stratimikos example, and the other arguments are for `pommel solve`.
function(pommel_add_round_trip name ranks system)
  pommel_mpi_command(command ${ranks} $<TARGET_FILE:pommel_command>)
  pommel_mpi_command(example ${ranks} ${stratimikos})
  set(test export_${name}.np${ranks})
  add_test(NAME ${test}
           COMMAND ${CMAKE_COMMAND} "-DPOMMEL=${command}" "-DEXAMPLE=${example}" "-DFLAGS=${ARGN}"
                   "-DSYSTEM=${system}" -DXML=${test}.xml -P ${CMAKE_CURRENT_SOURCE_DIR}/round_trip.cmake)
  pommel_set_test_properties(${test} ${ranks})
  set_tests_properties(${test} PROPERTIES FIXTURES_REQUIRED example_systems)
endfunction()

foreach(ranks 1 2)
  foreach(name front_door picard own_method)
    pommel_add_mpi_test(example_${name} ${ranks} $<TARGET_FILE:example_${name}>)
  endforeach()
  pommel_add_mpi_test(example_maxwell ${ranks} $<TARGET_FILE:example_maxwell> ${xml}/maxwell.xml)
  pommel_add_mpi_test(example_stokes ${ranks} ${stratimikos} ${xml}/stokes.xml)
  pommel_add_mpi_test(example_navier_stokes ${ranks} ${stratimikos} ${xml}/navier-stokes.xml oseen 48)
  pommel_add_mpi_test(example_darcy ${ranks} ${stratimikos} ${xml}/darcy.xml brinkman 32)
  foreach(name solver auto)
    pommel_add_mpi_test(example_${name} ${ranks} ${stratimikos} ${xml}/${name}.xml stokes,oseen,stokes 48)
    if(TARGET example_nox)
      pommel_add_mpi_test(example_nox_${name} ${ranks} $<TARGET_FILE:example_nox> ${xml}/nox.xml ${xml}/${name}.xml)
    endif()
  endforeach()
  foreach(krylov gmres bicgstab)
    pommel_add_mpi_test(example_dpss_${krylov} ${ranks} ${stratimikos} ${xml}/dpss-${krylov}.xml stokes-arrow 64)
    pommel_add_mpi_test(example_gss_${krylov} ${ranks} ${stratimikos} ${xml}/gss-${krylov}.xml stokes-chain 64)
  endforeach()
  foreach(name contact optimisation)
    pommel_add_mpi_test(example_${name} ${ranks} ${stratimikos} ${xml}/${name}.xml ${name}.mtx)
    set_tests_properties(example_${name}.np${ranks} PROPERTIES FIXTURES_REQUIRED example_systems)
  endforeach()

  foreach(problem stokes oseen brinkman stokes-contrast stokes-arrow stokes-chain maxwell)
    pommel_add_round_trip(${problem} ${ranks} "${problem};40" --problem ${problem} --size 40)
  endforeach()
  pommel_add_round_trip(dpss ${ranks} "stokes-arrow;24" --problem stokes-arrow --size 24 --method dpss --inner multigrid)
  pommel_add_round_trip(file ${ranks} optimisation.mtx optimisation.mtx)
endforeach()

# The installed library of a sanitised build would not link with a plain program.
if(POMMEL_INSTALL AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  add_test(NAME installed_package
           COMMAND ${CMAKE_COMMAND} -E env CXX=${CMAKE_CXX_COMPILER}
                   ${PROJECT_SOURCE_DIR}/scripts/check-adoption installed ${PROJECT_BINARY_DIR})
  pommel_set_test_properties(installed_package 1)
endif()
