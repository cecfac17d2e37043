cmake_minimum_required(VERSION 3.18)
project(heat_capacity LANGUAGES Fortran)

find_package(steadyrun REQUIRED COMPONENTS fortran)
add_executable(heat_capacity heat_capacity.f90)
target_link_libraries(heat_capacity PRIVATE steadyrun::fortran)
