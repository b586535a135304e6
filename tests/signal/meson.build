core_tests += [
  'signal/test-filter',
  'signal/test-images',
  'signal/test-transforms',
]
