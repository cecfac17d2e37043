cmake_minimum_required(VERSION 3.18)
project(density LANGUAGES CXX)

find_package(steadyrun REQUIRED)

# Not find_package(LAMMPS): the copy in PyPI's wheel points at folders that do not exist.
find_path(LAMMPS_INCLUDE_DIR lammps/library.h REQUIRED)
find_library(LAMMPS_LIBRARY lammps REQUIRED)

add_executable(density density.cpp)
target_include_directories(density SYSTEM PRIVATE ${LAMMPS_INCLUDE_DIR})
target_link_libraries(density PRIVATE steadyrun::steadyrun ${LAMMPS_LIBRARY})

# That wheel also does not know where its MPI is. Only an RPATH, and no RUNPATH, is passed on to it.
find_library(WHEEL_MPI_LIBRARY libmpi.so.12 PATHS ${CMAKE_PREFIX_PATH} PATH_SUFFIXES lib NO_DEFAULT_PATH)
if(WHEEL_MPI_LIBRARY)
  get_filename_component(mpi_folder ${WHEEL_MPI_LIBRARY} DIRECTORY)
  target_link_options(density PRIVATE LINKER:--disable-new-dtags LINKER:-rpath,${mpi_folder})
endif()
