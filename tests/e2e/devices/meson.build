e2e_sources += files('backstop_test.c', 'check_test.c', 'fallback_test.c', 'gpu_path_test.c',
  'identity_test.c', 'machine.c', 'reset_test.c')
e2e_programs += shared_module('mock-gpu', 'mock_gpu.c', 'mock_queue.c',
  name_prefix: '', include_directories: root_include)
