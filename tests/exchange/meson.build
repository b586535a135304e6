core_tests += [
  'exchange/test-beside',
  'exchange/test-export',
  'exchange/test-import',
  'exchange/test-layouts',
  'exchange/test-names',
  'exchange/test-public-scorings',
]
