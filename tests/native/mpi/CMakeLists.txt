find_package(MPI REQUIRED COMPONENTS C CXX)

# Keeps the ranks on this machine, even if it has fewer cores.
set(loopback lo)
if(APPLE)
  set(loopback lo0)
endif()
set(on_one_machine HYDRA_IFACE=${loopback} FI_TCP_IFACE=${loopback} UCX_TLS=self,sm
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  MPIEXEC_TIMEOUT=120)

function(add_mpi_test program ranks)
  add_test(NAME ${program}_${ranks}
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
      $<TARGET_FILE:${program}> ${ARGN})
  set_tests_properties(${program}_${ranks} PROPERTIES
    TIMEOUT 130 PROCESSORS ${ranks} LABELS mpi ENVIRONMENT "${on_one_machine}")
endfunction()

# Each program runs on 1 to 4 ranks, and is told how many: one MPI's launcher starts another's
# programs as separate jobs of one rank.
file(GLOB test_sources CONFIGURE_DEPENDS test_*.cpp)
foreach(source IN LISTS test_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  steadyrun_options(${name})
  target_include_directories(${name} PRIVATE .. ${PROJECT_SOURCE_DIR}/cpp/mpi)
  target_link_libraries(${name} PRIVATE steadyrun::mpi)
  foreach(ranks RANGE 1 4)
    add_mpi_test(${name} ${ranks} ${ranks})
  endforeach()
endforeach()

# The example fails if it misses the exact energy.
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/ising ising)
add_mpi_test(ising 2)
set_tests_properties(ising_2 PROPERTIES FAIL_REGULAR_EXPRESSION "1 ranks of")

# So does this one, which links MPI itself and not steadyrun::mpi.
add_executable(ranks ${PROJECT_SOURCE_DIR}/examples/c/ranks.c)
target_link_libraries(ranks PRIVATE steadyrun MPI::MPI_C)
add_mpi_test(ranks 3)
set_tests_properties(ranks_3 PROPERTIES FAIL_REGULAR_EXPRESSION "on 1 ranks")

# MPI is called through C, since not every MPI comes with Fortran bindings.
if(with_fortran)
  add_library(gather STATIC gather.c)
  target_link_libraries(gather PRIVATE MPI::MPI_C)
  add_executable(test_fortran_ranks test_fortran_ranks.f90)
  steadyrun_fortran_options(test_fortran_ranks)
  target_link_libraries(test_fortran_ranks PRIVATE fortran_checks gather)
  add_mpi_test(test_fortran_ranks 3 3)
endif()
