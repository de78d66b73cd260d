add_subdirectory(library)
if(DULSE_BUILD_COMMAND)
  add_subdirectory(command)
endif()
