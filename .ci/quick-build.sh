# What makes a build from nothing quick. ./dev and tests/install.sh read this, and so share objects.

# On a miss ccache then runs no preprocessor of its own, and it accepts precompiled headers.
export CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros

# Takes the arguments of meson setup. Each test is a program, and gold links one five times as fast.
set_up_quick_build() {
  local linker=()

  [[ -n ${CC_LD:-} ]] || ! command -v ld.gold >/dev/null || linker=(CC_LD=gold)
  env "${linker[@]}" meson setup -Db_pch=true "$@"
}
