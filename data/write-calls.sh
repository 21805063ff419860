#!/bin/sh
# Writes a made-up log of calls, one file for each of the last 40 days, into data/calls or the given folder.
# A day's file never changes, so running this again tomorrow adds one file, as a nightly export would.
#
# Every ten days a team of six to eight people forms, and all its members call one another for ten days. Each day also
# has calls between strangers, and a robot's missed calls to everybody.
set -eu
folder=${1:-$(dirname "$0")/calls}
today=$(($(date -u +%s) / 86400))
mkdir -p "$folder"
for day in $(seq $((today - 40)) $((today - 1))); do
    date=$(date -u -d "@$((day * 86400))" +%F 2>/dev/null || date -u -r $((day * 86400)) +%F)
    [ -e "$folder/$date.csv" ] || awk -v day="$day" -v date="$date" '
        function call(from, to, outcome) {
            printf "%sT%02d:%02d:00Z,%s,%s,%s\n", date, 8 + int(rows / 12), rows % 12 * 5, from, to, outcome
            rows++
        }
        BEGIN {
            print "time,source,target,outcome"
            team = int(day / 10)
            size = 6 + team % 3
            for (a = 0; a < size; a++) {
                call("robot", "team" team % 100 "-" a, "missed")
                for (b = 0; b < a; b++) call("team" team % 100 "-" a, "team" team % 100 "-" b, "answered")
            }
            for (n = 0; n < 20; n++) call("client" (day * 7 + n * 13) % 400, "shop" (day + n * n) % 60, "answered")
        }' >"$folder/$date.csv"
done
