subdir('frames')
