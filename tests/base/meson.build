core_tests += [
  'base/test-base',
]
