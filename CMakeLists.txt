cmake_minimum_required(VERSION 3.18...4.1)
project(steadyrun VERSION 0.2.0 LANGUAGES CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(STEADYRUN_OPENMP "Use OpenMP where the compiler has it" ON)
option(STEADYRUN_MPI "Build steadyrun::mpi" OFF)
option(STEADYRUN_TESTS "Build the native tests" OFF)
option(STEADYRUN_PYTHON "Build the Python module" OFF)
option(STEADYRUN_UNITY "Compile the sources in a few batches, which is quicker" ON)
option(STEADYRUN_INSTALL "Install the C++ library" ${top_level})
# Inside another project, only if that project has enabled Fortran itself.
set(fortran_wanted ${top_level})
if(CMAKE_Fortran_COMPILER_LOADED)
  set(fortran_wanted ON)
endif()
option(STEADYRUN_FORTRAN "Build steadyrun::fortran where there is a compiler" ${fortran_wanted})

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cpp/cmake/languages.cmake)
include(GNUInstallDirs)
add_subdirectory(cpp)

if(STEADYRUN_TESTS)
  enable_testing()
  add_subdirectory(tests/native)
endif()
