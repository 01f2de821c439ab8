e2e_sources += files('lists_test.c', 'memory_test.c', 'results_test.c')
