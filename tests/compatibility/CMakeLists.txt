# Compiled here only to be linted. The test builds it against the old headers and the new.
add_library(program_0_1 OBJECT 0.1/program.c)
target_link_libraries(program_0_1 PRIVATE dulse_shared)

if(NOT DULSE_SANITIZE)
  dulse_add_pytest(compatibility releases CC=${CMAKE_C_COMPILER} DULSE_LIBRARY=$<TARGET_FILE:dulse_shared>)
endif()
