frame_sender_sources = files('bandwidth.c', 'frame_sender.c', 'quality.c')
frame_sender_deps = [frames_dep, threads]
