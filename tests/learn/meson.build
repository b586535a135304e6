core_tests += [
  'learn/test-imbalance',
  'learn/test-layers',
  'learn/test-learners',
  'learn/test-safetensors',
  'learn/test-selection',
  'learn/test-trainer',
  'learn/test-tsne',
]
