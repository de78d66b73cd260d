# The compression libraries. src/jobs builds the rest of this folder.

option(DULSE_USE_ISAL "Read and write gzip with ISA-L if it is installed; zlib is the fallback" ON)

# Makes the target dulse_<name> for a system library, if that is installed.
function(dulse_find_library name header)
  find_path(DULSE_${name}_INCLUDE_DIR ${header})
  find_library(DULSE_${name}_LIBRARY ${name})
  if(DULSE_${name}_INCLUDE_DIR AND DULSE_${name}_LIBRARY)
    add_library(dulse_${name} INTERFACE)
    target_include_directories(dulse_${name} SYSTEM INTERFACE ${DULSE_${name}_INCLUDE_DIR})
    target_link_libraries(dulse_${name} INTERFACE ${DULSE_${name}_LIBRARY})
  endif()
endfunction()

function(dulse_require_library name header package)
  dulse_find_library(${name} ${header})
  if(NOT TARGET dulse_${name})
    message(FATAL_ERROR "lib${name} was not found. On Debian and Ubuntu it is ${package}.")
  endif()
endfunction()

dulse_require_library(zstd zstd.h libzstd-dev)
dulse_require_library(lzma lzma.h liblzma-dev)
dulse_require_library(bz2 bzlib.h libbz2-dev)
if(DULSE_USE_ISAL)
  dulse_find_library(isal isa-l/igzip_lib.h)
endif()
if(TARGET dulse_isal)
  dulse_find_library(z zlib.h)
else()
  message(STATUS "Handling gzip with zlib; ISA-L (libisal-dev) would be faster")
  dulse_require_library(z zlib.h zlib1g-dev)
endif()

# The gzip codec is linked apart from the rest, so that the tests can build the command with both.
if(TARGET dulse_z)
  add_library(dulse_gzip_zlib OBJECT EXCLUDE_FROM_ALL stream/codecs/zlib.c)
  target_link_libraries(dulse_gzip_zlib PUBLIC dulse_internal dulse_z)
endif()
if(TARGET dulse_isal)
  add_library(dulse_gzip OBJECT stream/codecs/isal.c)
  target_link_libraries(dulse_gzip PUBLIC dulse_internal dulse_isal)
else()
  add_library(dulse_gzip ALIAS dulse_gzip_zlib)
endif()

