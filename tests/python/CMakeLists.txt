foreach(topic files processes search)
  dulse_add_pytest(python ${topic})
endforeach()
