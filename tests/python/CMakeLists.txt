foreach(topic files jobs processes search)
  dulse_add_pytest(python ${topic})
endforeach()
