completions = get_option('datadir') / 'bash-completion/completions'
install_man('man/telegl.1')
install_data('completion/telegl', install_dir: completions)
if get_option('server')
  install_man('man/telegld.8')
  install_data('systemd/prepare-devices', install_dir: get_option('libexecdir') / 'telegl', install_mode: 'rwxr-xr-x')
  install_data('completion/telegld', install_dir: completions)
endif
