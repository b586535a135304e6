core_tests += [
  'indices/test-indices',
]
