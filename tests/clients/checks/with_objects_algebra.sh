# shellcheck shell=bash
# Spline algebra and multi-degree spaces, and their examples.

export ALGEBRA_DATA=$clients/objects/data
for name in integrals products multi_degree; do
    check "algebra: $name" c_objects $name.c "$CC" -std=c99
done
check "algebra: c++" c_objects algebra.cpp "$CXX" -std=c++17 -Wshadow -Wconversion
[ -n "${KNOTWORK_BRIEF:-}" ] ||
    check "algebra: exact matrices" python3 "$clients/objects/exact_matrices.py" "$prefix/lib/libknotwork.so" "$ALGEBRA_DATA/md_spaces.csv"

# prints DENOMINATOR 'NUMERATOR...' EXAMPLE ARGUMENT...
prints() {
    "$root/build/examples/$3" "${@:4}" | tail -n 1 | awk -v denominator="$1" -v numerators="$2" '{
        print
        ok = NF == split(numerators, expected, " ") && !/nan/
        for (i = 1; i <= NF; i++) ok = ok && ($i - expected[i] / denominator)^2 < 1e-29
    } END { exit !ok }'
}

algebra_examples() {
    prints 315 '140 151' product 3 3 2
    prints 24 '0 11' product 2 1 2.5
    prints 16 '3 8' product 0 1 0.1875
    prints 8 '0 1 6 1 0' multi_degree 2 2 2 1.5
    prints 4 '3 1' multi_degree 1 1 1 0.75
    for arguments in product 'product 3 3' 'product 100 28 1' 'product -1 2 1' 'product 1 2 nan' \
        multi_degree 'multi_degree 0 2 2 1' 'multi_degree 2 2 2 3.5' 'multi_degree 2 2.5 2 1'; do
        # shellcheck disable=SC2086
        if "$root"/build/examples/$arguments 2>message; then false; fi
        grep -q "^usage: ${arguments%% *}" message
    done
}
check "algebra: the examples" algebra_examples
