# libdulse-files: io, formats and jobs. It is only ever installed as a shared library, because its
# internal names have no prefix. The command and the Python module take it from dulse_files_static.
find_package(Threads REQUIRED)

dulse_add_kernels(dulse_lines ../simd/lines.c)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ../io/*.c ../formats/*.c *.c)
list(FILTER sources EXCLUDE REGEX "/codecs/(isal|zlib)\\.c$")
add_library(dulse_files_objects OBJECT ${sources})
set(codecs dulse_zstd dulse_lzma dulse_bz2)
target_link_libraries(dulse_files_objects PRIVATE dulse_internal dulse_htslib ${codecs})
if(DULSE_FUZZERS)
  target_compile_options(dulse_files_objects PRIVATE -fsanitize-coverage=trace-cmp)
endif()
set(objects $<TARGET_OBJECTS:dulse_files_objects> ${dulse_lines_OBJECTS})

add_library(dulse_files_static STATIC ${objects})
target_link_libraries(dulse_files_static PUBLIC dulse_internal dulse_static PRIVATE Threads::Threads ${codecs} ${CMAKE_DL_LIBS})

# libdulse.so hides src/base, so a private copy comes from the static library that follows it.
add_library(dulse_files SHARED ${objects})
target_link_libraries(dulse_files PUBLIC dulse_shared PRIVATE dulse_static dulse_gzip Threads::Threads ${codecs} ${CMAKE_DL_LIBS})
target_link_options(dulse_files PRIVATE ${DULSE_PRIVATE_ARCHIVES} ${DULSE_ONLY_NEEDED})
set_target_properties(dulse_files PROPERTIES
  OUTPUT_NAME dulse-files EXPORT_NAME files VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH ${DULSE_OWN_FOLDER})
add_library(dulse::files ALIAS dulse_files)
install(TARGETS dulse_files EXPORT dulse INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
