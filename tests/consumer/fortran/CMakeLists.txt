# A user's Fortran project. With OWN_MODULE it compiles the installed source itself.
cmake_minimum_required(VERSION 3.18)
project(numbers LANGUAGES Fortran)

add_executable(numbers numbers.f90)
if(OWN_MODULE)
  find_package(steadyrun 0.1 REQUIRED)
  target_sources(numbers PRIVATE ${steadyrun_FORTRAN_SOURCE})
  target_link_libraries(numbers PRIVATE steadyrun::steadyrun)
else()
  find_package(steadyrun 0.1 REQUIRED COMPONENTS fortran)
  target_link_libraries(numbers PRIVATE steadyrun::fortran)
endif()
