core_tests += [
  'recording/test-containers',
  'recording/test-edf',
  'recording/test-overwritten',
  'recording/test-public-recordings',
  'recording/test-roles',
]
