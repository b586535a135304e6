core_tests += [
  'cli/test-compare',
  'cli/test-downloads',
  'cli/test-experiments',
  'cli/test-formats',
  'cli/test-lab',
  'cli/test-library',
  'cli/test-manual',
  'cli/test-models',
  'cli/test-outputs',
  'cli/test-score',
  'cli/test-study-types',
  'cli/test-toolbox',
]
