find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

file(GLOB native_sources CONFIGURE_DEPENDS *.c)
add_library(dulse_python MODULE ${native_sources})
target_include_directories(dulse_python SYSTEM PRIVATE ${Python_INCLUDE_DIRS})
target_compile_definitions(dulse_python PRIVATE Py_LIMITED_API=0x030B0000)
target_link_libraries(dulse_python PRIVATE dulse_files_static dulse_gzip OpenMP::OpenMP_C)
target_link_options(dulse_python PRIVATE LINKER:--exclude-libs,ALL)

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
