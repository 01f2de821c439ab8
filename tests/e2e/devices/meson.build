e2e_sources += files('backstop_test.c', 'check_test.c', 'completion_test.c', 'extension_test.c',
  'fallback_test.c', 'gpu_path_test.c', 'identity_test.c', 'machine.c', 'reset_test.c')
e2e_programs += shared_module('mock-gpu', 'mock_extensions.c', 'mock_gpu.c', 'mock_queue.c',
  name_prefix: '', include_directories: root_include)
