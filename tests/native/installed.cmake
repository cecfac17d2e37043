# Installs the build in the folder BUILD and moves the result. Then builds users' projects against
# it with the same compilers, and runs them: cmake -DBUILD=<folder> -P installed.cmake
cmake_minimum_required(VERSION 3.19)
get_filename_component(root ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
set(work ${BUILD}/installed)

macro(run)
  execute_process(COMMAND ${ARGV} OUTPUT_VARIABLE printed ECHO_OUTPUT_VARIABLE
    COMMAND_ERROR_IS_FATAL ANY)
endmacro()

file(REMOVE_RECURSE ${work})
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/first OUTPUT_QUIET)
file(RENAME ${work}/first ${work}/prefix)

# A program may call the Fortran library alone, which must then find the core by itself.
file(GLOB_RECURSE shared_fortran ${work}/prefix/libsteadyrun_fortran.so)
if(shared_fortran)
  file(GET_RUNTIME_DEPENDENCIES LIBRARIES ${shared_fortran} PRE_INCLUDE_REGEXES steadyrun
    PRE_EXCLUDE_REGEXES .)
endif()

load_cache(${BUILD} READ_WITH_PREFIX built_
  CMAKE_C_COMPILER CMAKE_CXX_COMPILER CMAKE_CXX_FLAGS CMAKE_Fortran_COMPILER)
set(ENV{CC} ${built_CMAKE_C_COMPILER})
set(ENV{CXX} ${built_CMAKE_CXX_COMPILER})
set(ENV{CXXFLAGS} "${built_CMAKE_CXX_FLAGS}")
set(ENV{FC} ${built_CMAKE_Fortran_COMPILER})

function(expect project program pattern)
  set(folder ${work}/${program})
  run(${CMAKE_COMMAND} -S ${root}/${project} -B ${folder} -G Ninja
    -DCMAKE_PREFIX_PATH=${work}/prefix OUTPUT_QUIET)
  run(${CMAKE_COMMAND} --build ${folder} --target ${program})
  run(${folder}/${program} WORKING_DIRECTORY ${folder})
  if(NOT printed MATCHES "${pattern}")
    message(FATAL_ERROR "${project} did not print ${pattern}")
  endif()
endfunction()

expect(tests/consumer consumer "^50 2.5 constant\n$")
expect(examples/c queue "^wait +[34]\\.[^\n]* ok\n$")
expect(examples/fortran heat_capacity "^energy +[78]\\.[^\n]* ok\nCv +[34]\\.[^\n]* ok\n$")
