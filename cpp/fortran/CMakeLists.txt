# Options for the project's own Fortran targets, never passed on to users.
function(steadyrun_fortran_options target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE -std=f2008 -Wall -Wextra -frecursive)
  endif()
endfunction()

add_library(steadyrun_fortran steadyrun.f90)
add_library(steadyrun::fortran ALIAS steadyrun_fortran)
steadyrun_fortran_options(steadyrun_fortran)
target_link_libraries(steadyrun_fortran PUBLIC steadyrun)
target_include_directories(steadyrun_fortran
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/modules>)
set_target_properties(steadyrun_fortran PROPERTIES
  EXPORT_NAME fortran
  Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  WINDOWS_EXPORT_ALL_SYMBOLS ON)
