find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS)
steadyrun_batch(_core bindings *.cpp)
steadyrun_options(_core)
# The bindings only convert, and pybind11 takes twice as long to compile at higher levels.
if(NOT MSVC)
  target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
endif()
target_link_libraries(_core PRIVATE steadyrun steadyrun_text)
target_compile_definitions(_core PRIVATE STEADYRUN_VERSION="${PROJECT_VERSION}")
# Hidden, so that the module and a simulator's own copy of the library never mix in one process.
set_target_properties(steadyrun PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core DESTINATION steadyrun)
