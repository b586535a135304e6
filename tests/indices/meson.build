core_tests += [
  'indices/test-figure',
  'indices/test-findings',
  'indices/test-indices',
  'indices/test-study-types',
]
