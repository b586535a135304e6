benchmarks = [
  'bench-events',
  'bench-heart',
  'bench-library',
  'bench-networks',
  'bench-pages',
  'bench-recording',
  'bench-server',
  'bench-staging',
  'bench-toolbox',
]

foreach name : benchmarks
  executable(name, name + '.c', dependencies: support_dependency)
endforeach
