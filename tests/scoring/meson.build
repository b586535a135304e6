core_tests += [
  'scoring/test-agreement',
  'scoring/test-custom-type',
  'scoring/test-edit',
  'scoring/test-plm',
  'scoring/test-protocol',
  'scoring/test-review',
  'scoring/test-scoring',
]
