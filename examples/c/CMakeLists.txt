cmake_minimum_required(VERSION 3.18)
project(queue LANGUAGES C)

find_package(steadyrun REQUIRED)
add_executable(queue queue.c)
target_link_libraries(queue PRIVATE steadyrun::steadyrun $<$<BOOL:${UNIX}>:m>)

find_package(MPI QUIET COMPONENTS C)
if(MPI_C_FOUND)
  add_executable(ranks ranks.c)
  target_link_libraries(ranks PRIVATE steadyrun::steadyrun MPI::MPI_C)
endif()
