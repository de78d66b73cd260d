# The interpreter is asked for its headers, because an old CMake's FindPython knows no new Python.
find_program(Python_EXECUTABLE NAMES python3 python DOC "The Python to build the package for")
execute_process(OUTPUT_VARIABLE python_headers ERROR_VARIABLE refusal RESULT_VARIABLE failed
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/find_headers.py)
if(failed)
  message(FATAL_ERROR "The package cannot be built for ${Python_EXECUTABLE}. ${refusal}"
                      "-DPython_EXECUTABLE=PATH names another Python.")
endif()

file(GLOB native_sources CONFIGURE_DEPENDS *.c)
add_library(dulse_python MODULE ${native_sources})
target_include_directories(dulse_python SYSTEM PRIVATE ${python_headers})
target_compile_definitions(dulse_python PRIVATE Py_LIMITED_API=0x030B0000)
target_link_libraries(dulse_python PRIVATE dulse_files_static dulse_gzip)
if(APPLE)
  target_link_options(dulse_python PRIVATE
    LINKER:-undefined,dynamic_lookup LINKER:-exported_symbol,_PyInit__native)
else()
  target_link_options(dulse_python PRIVATE ${DULSE_PRIVATE_ARCHIVES})
endif()

# With the sources beside it, the build folder's python/ can be put on PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/dulse)
set_target_properties(dulse_python PROPERTIES
  PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/dulse/*.*)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME)
  configure_file(${source} ${package}/${name} COPYONLY)
endforeach()

install(TARGETS dulse_python DESTINATION dulse COMPONENT python EXCLUDE_FROM_ALL)
# A wheel holds the command itself, which so starts without Python.
if(SKBUILD AND TARGET dulse_command)
  install(TARGETS dulse_command DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python EXCLUDE_FROM_ALL)
endif()
