find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
steadyrun_options(_core)
target_link_libraries(_core PRIVATE steadyrun steadyrun_text)
set_source_files_properties(module.cpp PROPERTIES
  COMPILE_DEFINITIONS STEADYRUN_VERSION="${PROJECT_VERSION}")
# Hidden, so that the module and a simulator's own copy of the library never mix in one process.
set_target_properties(steadyrun PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core DESTINATION steadyrun)
