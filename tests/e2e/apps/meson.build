e2e_sources += files('install_test.c', 'stock_apps_test.c', 'verdict_test.c')
