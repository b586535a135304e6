#!/bin/bash
# Installs the last commit to a prefix of its own, removes the sources and the build, and has both
# programs score a night.
#
# Usage: tests/install.sh [dist|clone] [cli]
#   dist   build from a `meson dist` archive (the default)
#   clone  build from a clone of a git URL
#   cli    leave out the window
set -euo pipefail

origin=dist
window=true
for argument; do
  case $argument in
    dist | clone) origin=$argument ;;
    cli) window=false ;;
    *) echo "Usage: $0 [dist|clone] [cli]" >&2; exit 2 ;;
  esac
done

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
prefix=$work/prefix
started=()

clean_up() {
  ((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap clean_up EXIT

# Runs a command, and shows what it printed only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2; echo "Failed: $*" >&2; exit 1; }
}

fetch_sources() {
  quietly git clone "file://$checkout" "$work/source"
  [[ $origin == dist ]] || return 0

  mv "$work/source" "$work/clone"
  quietly meson setup "$work/clone/build" "$work/clone" -Dwindow=$window
  quietly meson dist -C "$work/clone/build" --no-tests --formats gztar
  mkdir "$work/source"
  tar -xf "$work"/clone/build/meson-dist/*.tar.gz -C "$work/source" --strip-components 1
  rm -rf "$work/clone"
}

install_sources() {
  local targets

  # With the options and the layout of ./dev, ccache has most of the objects already.
  export CCACHE_BASEDIR=$work/source
  . "$work/source/.ci/quick-build.sh"
  quietly set_up_quick_build "$work/source/build" "$work/source" -Dwerror=true \
    --prefix "$prefix" -Dwindow=$window

  # Everything that is installed, and none of the tests.
  meson introspect "$work/source/build" --installed | grep -o "\"$work/source/build/[^\"]*\":" |
    sed "s|^\"$work/source/build/||; s|\":$||" >"$work/targets"
  mapfile -t targets <"$work/targets"
  quietly ninja -C "$work/source/build" "${targets[@]}"
  quietly meson install -C "$work/source/build" --no-rebuild
  rm -rf "$work/source"
}

check_command_line() {
  quietly somnoscore-cli demo night.edf --hours 0.5
  quietly somnoscore-cli score night.edf --out results
  quietly grep -q '^60,1770,' results/night.stages.csv
  quietly grep -q obstructive_apnea results/night.events.csv
  quietly test -s results/night.minutes.csv
  quietly somnoscore-cli report night.edf --out night.pdf
  quietly test -s "$prefix/share/man/man1/somnoscore-cli.1"
  quietly test -s "$prefix/share/bash-completion/completions/somnoscore-cli"
}

# The window has done its job when the library holds its proposal for the last epoch.
check_window() {
  local id=org.somnoscore.Somnoscore

  quietly test -s "$prefix/share/applications/$id.desktop"
  quietly test -s "$prefix/share/metainfo/$id.metainfo.xml"
  quietly test -s "$prefix/share/somnoscore/manual.html"
  quietly test -s "$prefix/share/icons/hicolor/scalable/apps/$id.svg"

  mkfifo display
  Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp 3>display 2>/dev/null &
  started+=($!)
  DISPLAY=:$(head -n 1 display) GDK_BACKEND=x11 GSK_RENDERER=cairo GTK_A11Y=none \
    GSETTINGS_BACKEND=memory DBUS_SESSION_BUS_ADDRESS=disabled: somnoscore night.edf &
  started+=($!)

  for _ in $(seq 120); do
    sleep 1
    quietly kill -0 "${started[-1]}"
    rm -rf exported
    somnoscore-cli library export --out exported >/dev/null 2>&1 || continue
    grep -rqs '^60,1770,' exported && return 0
  done

  echo "The window did not score the night" >&2
  exit 1
}

fetch_sources
install_sources

mkdir "$work/home"
cd "$work/home"
export PATH=$prefix/bin:$PATH XDG_DATA_HOME=$work/home/data XDG_CACHE_HOME=$work/home/cache
unset SOMNOSCORE_LIBRARY GSETTINGS_SCHEMA_DIR

check_command_line
[[ $window == false ]] || check_window
echo "The installation works without its sources ($origin)."
