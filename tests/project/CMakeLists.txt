set(topics docs)
if(NOT DULSE_SANITIZE)
  list(APPEND topics cluster cpus darwin install layout manual packages symbols)
endif()

foreach(topic IN LISTS topics)
  dulse_add_pytest(project ${topic} DULSE_BUILD=${PROJECT_BINARY_DIR}
    DULSE_LIBDIR=${CMAKE_INSTALL_LIBDIR} CMAKE=${CMAKE_COMMAND} CC=${CMAKE_C_COMPILER} NM=${CMAKE_NM})
endforeach()
if(NOT DULSE_SANITIZE)
  set_tests_properties(project_packages PROPERTIES COST 100)
endif()
