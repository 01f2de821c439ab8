completions = get_option('datadir') / 'bash-completion/completions'
install_man('man/telegl.1')
install_data('completion/telegl', install_dir: completions)
if get_option('server')
  install_man('man/telegld.8')
  install_data('completion/telegld', install_dir: completions)
endif
