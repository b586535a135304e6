cli_sources = files(
  'cli/main.c',
  'cli/somno-cli-account.c',
  'cli/somno-cli-print.c',
  'cli/somno-cli-protocol.c',
  'cli/somno-cli-read.c',
  'cli/somno-cli-recipe.c',
  'cli/somno-cli.c',
  'cli/somno-command-compare.c',
  'cli/somno-command-convert.c',
  'cli/somno-command-demo.c',
  'cli/somno-command-evaluate.c',
  'cli/somno-command-excerpt.c',
  'cli/somno-command-explain.c',
  'cli/somno-command-features.c',
  'cli/somno-command-follow.c',
  'cli/somno-command-indices.c',
  'cli/somno-command-info.c',
  'cli/somno-command-lab.c',
  'cli/somno-command-library.c',
  'cli/somno-command-methods.c',
  'cli/somno-command-names.c',
  'cli/somno-command-report.c',
  'cli/somno-command-score.c',
  'cli/somno-command-study.c',
  'cli/somno-command-train.c',
  'cli/somno-commands.c',
)

cli_program = executable(
  'somnoscore-cli', cli_sources,
  c_pch: core_pch,
  dependencies: core_dependency,
  install: true,
)

if get_option('window')
  window_program = executable(
    'somnoscore', 'main.c',
    dependencies: ui_dependency,
    install: true,
  )
endif
