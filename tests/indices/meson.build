core_tests += [
  'indices/test-adequacy',
  'indices/test-figure',
  'indices/test-findings',
  'indices/test-indices',
  'indices/test-spoiled-nights',
  'indices/test-study-types',
]
