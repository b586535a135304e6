#!/usr/bin/env bash
# Fails on an include that goes up the folders of docs/architecture.md, and on any circle.
set -euo pipefail
cd "$(dirname "$0")/.."

layers=(app ui core/{report,draw,study,library,practice,training,model,detect,indices,measure}
  core/{demo,exchange,scoring,recording,learn,signal,base})
status=0

for folder in core/*/; do
  [[ " ${layers[*]} core/pch " == *" ${folder%/} "* ]] ||
    { echo "$folder has no place among the layers in $0" >&2 && status=1; }
done

above=tests/
for layer in "${layers[@]}"; do
  [[ $layer != core/report ]] || above+='|gtk/|gdk/|adwaita'
  if git grep --untracked -nE "#include [<\"]($above)" -- "$layer"; then
    echo "$layer must not include these" >&2
    status=1
  fi
  above+="|$layer/"
done

# A source, its header and its private header are one file here. tsort names each circle.
git grep --untracked -oE '#include "(app|ui|core)/[^"]*' -- app ui core |
  sed -E 's/(-private)?\.[ch]:#include "/ /; s/(-private)?\.h$//' | tsort >/dev/null || status=1

exit $status
