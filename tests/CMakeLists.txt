# Runs test_<topic>.py of the current folder, with any further arguments as its environment.
function(dulse_add_pytest group topic)
  if(DULSE_SANITIZE)
    list(APPEND ARGN DULSE_SANITIZED=1)
  endif()
  # Python is not built with ASan, which must be loaded first. It also keeps memory at its exit.
  if(DULSE_SANITIZE AND group STREQUAL "python")
    execute_process(OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND
      ${CMAKE_C_COMPILER} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
    list(APPEND ARGN LD_PRELOAD=${runtime} PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0)
  endif()
  add_test(NAME ${group}_${topic}
    COMMAND ${CMAKE_COMMAND} -E env DULSE=$<TARGET_FILE:dulse_command> PYTHONDONTWRITEBYTECODE=1
            PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/tests/command ${ARGN}
            ${DULSE_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
endfunction()

add_subdirectory(library)
if(DULSE_BUILD_COMMAND AND NOT CMAKE_CROSSCOMPILING)
  find_program(DULSE_PYTEST NAMES pytest pytest-3)
  if(NOT DULSE_PYTEST)
    message(FATAL_ERROR "pytest was not found. On Debian and Ubuntu it is python3-pytest.")
  endif()
  add_subdirectory(command)
  add_subdirectory(compatibility)
  add_subdirectory(faults)
  add_subdirectory(fuzz)
  add_subdirectory(mutations)
  add_subdirectory(project)
  if(DULSE_BUILD_PYTHON)
    add_subdirectory(python)
  endif()
endif()

# Under an emulator, the command must find the README's first hit with the NEON readers and kernels.
if(DULSE_BUILD_COMMAND AND CMAKE_CROSSCOMPILING AND "neon" IN_LIST DULSE_ISAS)
  add_test(NAME arm_command COMMAND dulse_command search --isa neon -p GATGAGTTCGAGTCCGTACACTGG -k 3
                                    ${PROJECT_SOURCE_DIR}/examples/lambda.fa)
  set_tests_properties(arm_command PROPERTIES PASS_REGULAR_EXPRESSION "7130\t7155\t2\t10=1X8=1D5=")
endif()
