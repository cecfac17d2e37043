include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/steadyrun)

install(TARGETS steadyrun EXPORT steadyrunTargets)
if(STEADYRUN_MPI)
  install(TARGETS steadyrun_mpi EXPORT steadyrunTargets)
endif()
# A .mod file suits one compiler alone, so the source is installed too, even where there is none.
set(fortran_module_dir ${CMAKE_INSTALL_INCLUDEDIR}/steadyrun/fortran)
set(fortran_source_dir ${CMAKE_INSTALL_DATADIR}/steadyrun/fortran)
install(DIRECTORY fortran/ DESTINATION ${fortran_source_dir}
  FILES_MATCHING PATTERN *.f90 PATTERN *.inc)
if(with_fortran)
  install(TARGETS steadyrun_fortran EXPORT steadyrunTargets
    INCLUDES DESTINATION ${fortran_module_dir})
  get_target_property(built_modules steadyrun_fortran Fortran_MODULE_DIRECTORY)
  install(DIRECTORY ${built_modules}/ DESTINATION ${fortran_module_dir})
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT steadyrunTargets NAMESPACE steadyrun:: DESTINATION ${package_dir})

configure_package_config_file(cmake/steadyrunConfig.cmake.in steadyrunConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS fortran_source_dir)
write_basic_package_version_file(steadyrunConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${CMAKE_CURRENT_BINARY_DIR}/steadyrunConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/steadyrunConfigVersion.cmake
  DESTINATION ${package_dir})

# A C or Fortran linker does not add the C++ run-time libraries that a static build needs.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_DUPLICATES cxx_runtime)
list(FILTER cxx_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|c\\+\\+abi|m)$")
get_target_property(library_type steadyrun TYPE)
if(library_type STREQUAL "STATIC_LIBRARY")
  foreach(library IN LISTS cxx_runtime)
    target_link_libraries(steadyrun INTERFACE
      "$<INSTALL_INTERFACE:$<$<NOT:$<LINK_LANGUAGE:CXX>>:${library}>>")
  endforeach()
endif()

set(dependency_flags "")
foreach(library IN LISTS runtime_libraries cxx_runtime)
  if(IS_ABSOLUTE "${library}")
    get_filename_component(folder "${library}" DIRECTORY)
    get_filename_component(library "${library}" NAME_WE)
    string(REGEX REPLACE "^lib" "" library "${library}")
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
      string(APPEND dependency_flags " -L${folder}")
    endif()
  endif()
  string(APPEND dependency_flags " -l${library}")
endforeach()
if(library_type STREQUAL "STATIC_LIBRARY")
  set(pc_libs "${dependency_flags}")
else()
  set(pc_libs_private "${dependency_flags}")
endif()

# Paths are relative to the .pc file, so that the installed tree can be moved.
set(pc_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}" OR IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
  set(pc_libdir "${CMAKE_INSTALL_FULL_LIBDIR}")
  set(pc_includedir "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
else()
  string(REGEX REPLACE "[^/]+" ".." up_to_prefix "${pc_dir}")
  set(pc_prefix "\${pcfiledir}/${up_to_prefix}")
  set(pc_libdir "\${prefix}/${CMAKE_INSTALL_LIBDIR}")
  set(pc_includedir "\${prefix}/${CMAKE_INSTALL_INCLUDEDIR}")
endif()
configure_file(cmake/steadyrun.pc.in steadyrun.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/steadyrun.pc DESTINATION ${pc_dir})
if(with_fortran)
  configure_file(cmake/steadyrun-fortran.pc.in steadyrun-fortran.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/steadyrun-fortran.pc DESTINATION ${pc_dir})
endif()
