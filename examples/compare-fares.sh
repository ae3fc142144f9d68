#!/bin/sh
# Plans one table of trips under each packaged fare model, checks each plan, and prints a CSV row.
# Usage: compare-fares.sh TRIPS DATE FOLDER, with the timetable already imported.
set -eu
[ $# -eq 3 ] || { echo "Usage: $0 TRIPS DATE FOLDER" >&2; exit 2; }
trips=$1 date=$2 folder=$3
mkdir -p "$folder"

echo "fares,sharing,cost_improvement,prolongation"
for fares in paper third-off second-half-price day-ticket; do
    plan=$folder/$fares.json
    rideshare plan - --quiet --date "$date" --engine native --fares "$fares" --output "$plan" <"$trips"
    rideshare verify --quiet "$plan" >"$folder/$fares.check"
    rideshare report --quiet "$plan" --title "Fares: $fares" --output "$folder/$fares.html"
    python3 -c '
import json, sys
summary = json.load(sys.stdin)["summary"]
print(sys.argv[1], summary["sharing"], summary["cost_improvement"], summary["prolongation"], sep=",")
' "$fares" <"$plan"
done
