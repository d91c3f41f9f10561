# Usage: awk -v tolerance=T -v single_tolerance=T -f compare.awk REFERENCE OUTPUT
#
# Both files hold the same records, "CASE WHAT NUMBER...". A number may differ from its reference by
# T times the largest one in the record. In a case named *-single, T is single_tolerance.

function abs(value) { return value < 0 ? -value : value }

function differ(why) {
    print "record " FNR " (" $1 " " $2 "): " why
    failed = 1
}

FILENAME == ARGV[1] {
    if (!/^#/) reference[++records] = $0
    next
}

{
    seen++
    if (split(reference[seen], expected) != NF || expected[1] != $1 || expected[2] != $2) {
        differ("expected " reference[seen] "\nbut found " $0)
        next
    }
    allowed = $1 ~ /-single$/ ? single_tolerance : tolerance
    scale = 0
    for (i = 3; i <= NF; i++) if (abs(expected[i] + 0) > scale) scale = abs(expected[i] + 0)
    for (i = 3; i <= NF; i++) {
        if ($i !~ /^-?[0-9]/ || abs($i - expected[i]) > allowed * scale) {
            differ("number " i - 2 " is " $i ", not " expected[i])
            break
        }
    }
}

END {
    if (!records || seen != records) {
        print seen + 0 " records, not " records + 0
        failed = 1
    }
    exit failed
}
