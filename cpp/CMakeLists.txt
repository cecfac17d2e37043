# Options for the project's own targets, never passed on to users. Fused multiply-adds and fast math
# are off, so that results are the same on every processor and NaNs are seen.
function(steadyrun_options target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${steadyrun_SOURCE_DIR}/cpp/src)
  if(MSVC)
    target_compile_options(${target} PRIVATE /fp:precise /utf-8)
  else()
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -fno-fast-math -ffp-contract=off -fno-math-errno)
  endif()
endfunction()

# Compiles the files that match the patterns as one: parsing headers and instantiating the same
# templates takes most of a small file's time. So a file-local name must differ from every other
# name in its batch, which it would hide or overload without a word.
function(steadyrun_batch target name)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  target_sources(${target} PRIVATE ${files})
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${name})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${STEADYRUN_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

file(GLOB kernel_sources CONFIGURE_DEPENDS src/kernels/*.cpp)
add_library(steadyrun ${kernel_sources})
steadyrun_batch(steadyrun estimator src/auto/*.cpp src/auto/checks/*.cpp src/summary/*.cpp src/*.cpp)
steadyrun_batch(steadyrun streams src/derived/*.cpp src/stream/*.cpp src/serial/*.cpp)
steadyrun_batch(steadyrun methods
  src/binning/*.cpp src/mser/*.cpp src/processes/*.cpp src/resample/*.cpp)
if(STEADYRUN_INSTALL OR STEADYRUN_TESTS OR NOT STEADYRUN_PYTHON)
  steadyrun_batch(steadyrun c_api src/c_api/*.cpp)
endif()
add_library(steadyrun::steadyrun ALIAS steadyrun)
steadyrun_options(steadyrun)
target_include_directories(steadyrun PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(steadyrun PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  WINDOWS_EXPORT_ALL_SYMBOLS ON)

target_compile_definitions(steadyrun PRIVATE STEADYRUN_VERSION="${PROJECT_VERSION}")

# Only these two files may use AVX; dispatch.cpp picks among them at run time.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) || !defined(__GNUC__) || defined(_WIN32)
  #error
  #endif
  int main() {}" STEADYRUN_X86_KERNELS)
if(STEADYRUN_X86_KERNELS)
  set_source_files_properties(src/kernels/avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(src/kernels/avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f)
endif()

# Linked by path, so that a C program or a project without OpenMP need not look for it.
set(runtime_libraries "")
if(STEADYRUN_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    separate_arguments(openmp_flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
    target_compile_options(steadyrun PRIVATE ${openmp_flags})
    target_include_directories(steadyrun SYSTEM PRIVATE ${OpenMP_CXX_INCLUDE_DIRS})
    list(APPEND runtime_libraries ${OpenMP_CXX_LIBRARIES})
  endif()
endif()
target_link_libraries(steadyrun PRIVATE ${runtime_libraries})

if(STEADYRUN_MPI)
  add_subdirectory(mpi)
endif()
if(with_fortran)
  add_subdirectory(fortran)
endif()
if(STEADYRUN_PYTHON OR STEADYRUN_TESTS)
  add_subdirectory(text)
endif()
if(STEADYRUN_PYTHON)
  add_subdirectory(bindings)
endif()
if(STEADYRUN_INSTALL)
  include(cmake/install.cmake)
endif()
