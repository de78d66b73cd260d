dulse_add_pytest(mutations list)
