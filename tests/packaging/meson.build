core_tests += [
  'packaging/test-files',
  'packaging/test-locale',
]
