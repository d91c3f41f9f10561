# shellcheck shell=bash
# C programs that check themselves, with valgrind watching arrays of exactly the documented sizes.

bounds_client() {
    # shellcheck disable=SC2046
    link shared knotwork "$CC" -g -O1 -std=c99 -pedantic "${warnings[@]}" -DCLASSIC -I"$clients/support" \
        $(pkg-config --cflags knotwork) "$1" -lm
    ./client
    # The library's idle threads are still there at exit, and valgrind suspects their stacks.
    valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite ./client
}

for source in "$clients"/bounds/*.c; do
    check "bounds: $(basename "$source")" bounds_client "$source"
done
