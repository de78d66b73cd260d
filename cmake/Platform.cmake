# The options that differ between the linkers of Linux and macOS.
if(APPLE)
  set(DULSE_PRIVATE_ARCHIVES)
  set(DULSE_ONLY_NEEDED LINKER:-dead_strip_dylibs)
  set(DULSE_OWN_FOLDER @loader_path)
else()
  set(DULSE_PRIVATE_ARCHIVES LINKER:--exclude-libs,ALL) # what they define is not exported
  set(DULSE_ONLY_NEEDED LINKER:--as-needed)
  set(DULSE_OWN_FOLDER $ORIGIN)
endif()
