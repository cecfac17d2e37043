# The row parser behind steadyrun.read. It is linked into the Python module, and is not installed.
file(GLOB text_sources CONFIGURE_DEPENDS *.cpp)
add_library(steadyrun_text STATIC ${text_sources})
steadyrun_options(steadyrun_text)
target_link_libraries(steadyrun_text PRIVATE steadyrun)  # for its threads
target_include_directories(steadyrun_text PUBLIC ${steadyrun_SOURCE_DIR}/cpp)
set_target_properties(steadyrun_text PROPERTIES CXX_VISIBILITY_PRESET hidden)
