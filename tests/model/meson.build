core_tests += [
  'model/test-beats',
  'model/test-context',
  'model/test-correction',
  'model/test-explanation',
  'model/test-follower',
  'model/test-model',
  'model/test-networks',
  'model/test-toolbox-features',
]
