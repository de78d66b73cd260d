foreach(topic files jobs mistakes names processes search)
  dulse_add_pytest(python ${topic})
endforeach()
