# Cross-compiles for 64-bit Windows, and runs the tests under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
find_program(cross_fortran x86_64-w64-mingw32-gfortran-posix)
if(cross_fortran)
  set(CMAKE_Fortran_COMPILER ${cross_fortran})
endif()

# Windows has no run path, so Wine is told where the DLLs are: the library's and the compiler's.
set(dll_folders ${CMAKE_BINARY_DIR}/cpp ${CMAKE_BINARY_DIR}/cpp/fortran)
foreach(dll libstdc++-6.dll libwinpthread-1.dll)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${dll} OUTPUT_VARIABLE file)
  get_filename_component(folder ${file} DIRECTORY)
  list(APPEND dll_folders ${folder})
endforeach()
# A script, since the semicolons of that path would split a command's argument.
file(WRITE ${CMAKE_BINARY_DIR}/wine.sh
  "WINEPATH='${dll_folders}' WINEPREFIX='${CMAKE_BINARY_DIR}/wine' WINEDEBUG=-all exec wine \"$@\"\n")
set(CMAKE_CROSSCOMPILING_EMULATOR sh ${CMAKE_BINARY_DIR}/wine.sh)
