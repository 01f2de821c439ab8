unit_sources += files('decoder_test.c', 'encoder_test.c', 'flow_test.c', 'hud_test.c', 'kernels_test.c', 'pictures.c',
  'refresh_test.c')
unit_sources += files(
  '../../../client/libGL/present/font.c',
  '../../../client/libGL/present/hud.c',
  '../../../client/libGL/present/notice.c',
  '../../../client/libGL/present/pacer.c',
  '../../../client/libGL/present/refresh.c',
  '../../../server/render/frames/bandwidth.c',
  '../../../server/render/frames/quality.c',
)
unit_deps += frames_dep
