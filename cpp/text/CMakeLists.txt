# The row parser behind steadyrun.read. It is linked into the Python module, and is not installed.
add_library(steadyrun_text STATIC)
steadyrun_batch(steadyrun_text text *.cpp)
steadyrun_options(steadyrun_text)
target_link_libraries(steadyrun_text PRIVATE steadyrun)  # for its threads
target_include_directories(steadyrun_text PUBLIC ${steadyrun_SOURCE_DIR}/cpp)
set_target_properties(steadyrun_text PROPERTIES CXX_VISIBILITY_PRESET hidden)
