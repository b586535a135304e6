core_tests += [
  'draw/test-traces',
]
