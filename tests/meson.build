criterion = dependency('criterion', required: false)
if not criterion.found()
  message('Criterion is not installed, so the tests are not built')
  subdir_done()
endif

subdir('support')
subdir('apps')

# Each folder appends to these lists. `e2e_programs` takes the executables that its tests run.
unit_sources = []
unit_deps = []
e2e_sources = []
e2e_deps = []
e2e_programs = [slowlink]

subdir('unit/client')
subdir('unit/common')
subdir('unit/support')
subdir('unit/frames')
subdir('unit/link')
subdir('unit/render')

subdir('e2e/apps')
subdir('e2e/devices')
subdir('e2e/frames')
subdir('e2e/gl')
subdir('e2e/link')
subdir('e2e/platform')
subdir('e2e/programs')
subdir('e2e/state')
subdir('e2e/worker')

subdir('bench')
subdir('differential')
subdir('matrix')
subdir('release')

unit_tests = executable('unit-tests', unit_sources, dependencies: [support_dep, unit_deps])
e2e_tests = executable('e2e-tests', scenario_sources, e2e_sources, dependencies: [support_dep, scenario_deps, e2e_deps])

test('unit', unit_tests, timeout: 300, is_parallel: false)
test('e2e', e2e_tests, depends: e2e_programs, timeout: 900, is_parallel: false)
