core_tests += [
  'base/test-base',
  'base/test-task',
]
