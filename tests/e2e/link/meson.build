e2e_sources += files(
  'access_test.c', 'admin_test.c', 'compression_test.c', 'cutter.c', 'neighbours_test.c', 'outage_test.c',
  'pool_test.c', 'quota_test.c', 'resume_test.c', 'rig.c', 'run_test.c', 'tunnel.c', 'upgrade_test.c')
e2e_deps += link_dep
e2e_programs += executable('painter', 'painter.c', '../../support/checks.c', '../../support/context.c',
  '../../support/drawing.c', dependencies: [support_dep, scenario_deps])
e2e_programs += executable('render-frame', '../../../deploy/farm/render-frame.c',
  dependencies: [dependency('egl'), dependency('glesv2'), dependency('libpng')])
