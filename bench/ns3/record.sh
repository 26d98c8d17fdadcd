#!/bin/sh
# Records ns-3's results for the cases in test/fixtures/ns3/cases, or for the .wlan files given, each in a CSV file
# beside it. With no argument it also records the airtimes. It needs `npm run build`, g++ and ns-3.37 (libns3-dev).
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

record() {
  g++ -std=c++17 "$1" -o "$work/program" -lns3-wifi -lns3-propagation -lns3-mobility -lns3-network -lns3-core
  "$work/program" >"$work/output.csv"
  mv "$work/output.csv" "$2"
  echo "Recorded $2" >&2
}

if [ $# -eq 0 ]; then
  record "$root/bench/ns3/airtimes.cc" "$root/test/fixtures/ns3/airtimes.csv"
  set -- "$root"/test/fixtures/ns3/cases/*.wlan
fi
for file in "$@"; do
  node "$root/dist/wlan.cjs" export "$file" --to ns3 --out "$work/program.cc"
  record "$work/program.cc" "${file%.wlan}.csv"
done
