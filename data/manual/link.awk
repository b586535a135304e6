# Makes the links of the joined pages work within one file: page.md#heading becomes #page:heading.

# The name that a forge gives to a heading, which is what the pages link to.
function slug(html) {
  gsub(/<[^>]*>|&[a-z]+;/, "", html)
  html = tolower(html)
  gsub(/[^a-z0-9 _-]/, "", html)
  gsub(/ /, "-", html)
  return html
}

function link(target) {
  if (target ~ /^#/)
    return "#" page ":" substr(target, 2)
  if (target ~ /:/ || !sub(/\.md/, "", target))
    return target
  sub(/.*\//, "", target)
  sub(/#/, ":", target)
  return "#" target
}

function embed(path,    command, data) {
  command = "base64 -w 0 \"$DOCS/" path "\""
  if ((command | getline data) <= 0)
    exit 1
  close(command)
  return "data:image/" (path ~ /\.svg$/ ? "svg+xml" : "png") ";base64," data
}

/^<section id="/ { split($0, parts, "\""); page = parts[2] }
/^<h[1-6]>/ { $0 = substr($0, 1, 3) " id=\"" page ":" slug($0) "\"" substr($0, 4) }

{
  rest = $0
  while (match(rest, /<(a href|img src)="[^"]*/)) {
    split(substr(rest, RSTART, RLENGTH), parts, "\"")
    printf "%s%s\"", substr(rest, 1, RSTART - 1), parts[1]
    printf "%s", parts[1] ~ /href/ ? link(parts[2]) : embed(parts[2])
    rest = substr(rest, RSTART + RLENGTH)
  }
  print rest
}
