core_tests += [
  'indices/test-figure',
  'indices/test-indices',
  'indices/test-study-types',
]
