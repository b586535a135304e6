core_tests += [
  'detect/test-breathing-rules',
  'detect/test-breathing-sensors',
  'detect/test-event-rules',
  'detect/test-events-nights',
  'detect/test-findings',
  'detect/test-real-breathing',
  'detect/test-pressures',
]
