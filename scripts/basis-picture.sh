#!/bin/sh
# Redraws docs/images/multi-degree.svg. Run `make examples` first.
set -eu
cd "$(dirname "$0")/.."
for x in $(LC_ALL=C seq 0 0.025 3); do
    echo "$x $(build/examples/multi_degree 1 4 2 "$x" | tail -n 1)"
done | awk '{
    for (i = 2; i <= NF; i++) curves[i - 1] = curves[i - 1] sprintf("%.1f,%.1f ", 40 + 220 * $1, 220 - 200 * $i)
} END {
    split("#0072b2 #e69f00 #009e73 #d55e00 #cc79a7 #56b4e9", colours)
    split("1 4 2", degrees)
    print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 720 250\" font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">"
    print "<rect width=\"720\" height=\"250\" fill=\"white\"/><text x=\"26\" y=\"24\">1</text><text x=\"26\" y=\"224\">0</text>"
    for (i = 0; i <= 3; i++) printf "<path d=\"M%d 20v200\" stroke=\"#ccc\"/><text x=\"%d\" y=\"240\">%d</text>\n", 40 + 220 * i, 40 + 220 * i, i
    for (i = 1; i <= 3; i++) printf "<text x=\"%d\" y=\"240\" fill=\"#555\">degree %d</text>\n", 220 * i - 70, degrees[i]
    for (i = 1; i <= 6; i++) printf "<polyline fill=\"none\" stroke=\"%s\" stroke-width=\"2\" points=\"%s\"/>\n", colours[i], curves[i]
    print "</svg>"
}' >docs/images/multi-degree.svg
