#!/bin/bash
# Joins the pages of docs/ into one HTML file with the pictures inside. One file, because a browser
# then searches all of it, and because a sandbox hands over only the file that is opened.
#
# Usage: build.sh SOURCE_ROOT OUTPUT DEPFILE
set -euo pipefail
export LC_ALL=C

root=$1 output=$2 depfile=$3
here=$(dirname "$0")

# In the order of the README, and then those that it does not name.
pages=()
while read -r page; do
  [[ ! -f $root/$page ]] || pages+=("$page")
done < <(cd "$root" && { grep -o 'docs/[a-z0-9-]*\.md' README.md; ls docs/*.md *.md; } |
  awk '$0 != "README.md" && !seen[$0]++')

chapters=$(
  for page in "${pages[@]}"; do
    echo "<section id=\"$(basename "$page" .md)\">"
    cmark-gfm --unsafe --extension table "$root/$page" || exit
    echo '</section>'
  done | DOCS=$root/docs awk -f "$here/link.awk"
)

cat >"$output" <<END
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Somnoscore Manual</title>
<style>$(<"$here/manual.css")</style>
<nav><strong>Somnoscore Manual</strong>
$(sed -n 's|^<h1 id="\([^:]*\):[^>]*>\(.*\)</h1>|<a href="#\1">\2</a>|p' <<<"$chapters")
</nav>
<main>
$chapters
</main>
END

# The folder is among them so that a new page is noticed.
inputs=("$root"/*.md "$root"/docs "$root"/docs/*.md "$root"/docs/images/*)
echo "$output: ${inputs[*]// /\\ }" >"$depfile"
