# shellcheck shell=bash
# Every routine of every family, in each language, interface and linkage, against the originals' output.

# shellcheck source=tests/clients/support/matches.sh
. "$clients/support/matches.sh"

# family_client FAMILY c|c++|fortran INTERFACE, which is classic, modern or a drop-in library
family_client() {
    local family=$1 language=$2 interface=$3 source=$clients/families/$1.c
    local package=knotwork-${3//_/-} define=-DLIBRARY_$3 compiler extra=()
    if [ "$interface" = classic ] || [ "$interface" = modern ]; then
        package=knotwork define=-D${interface^^}
        [ "$language" != fortran ] || package=knotwork-fortran
    fi
    case $language in
    c) compiler=$CC extra=(-std=c99 -pedantic) ;;
    c++) compiler=$CXX extra=(-std=c++11 -pedantic -x c++) ;;
    fortran)
        compiler=$FC source=${source%.c}.F90 extra=(-std=f2018 -ffree-line-length-none -fcheck=all)
        [ "$interface" = fitpack_single ] || extra+=(-fdefault-real-8 -fdefault-double-8)
        [ "$interface" != fitpack_i8 ] || extra+=(-fdefault-integer-8)
        ;;
    esac
    local object=$family.$language.$interface.o
    # shellcheck disable=SC2046
    $compiler -g "${warnings[@]}" "${extra[@]}" "$define" -I"$clients/support" \
        $(pkg-config --cflags "$package") -c "$source" -o "$object"
    for linkage in static shared; do
        link $linkage "$package" "$compiler" "$object" -lm
        matches "$family" "$interface" ./client
    done
    [ "$language" != c ] || matches "$family" "$interface" valgrind --quiet --error-exitcode=1 --leak-check=full ./client
}

for source in "$clients"/families/*.c; do
    family=$(basename "$source" .c)
    # A family has a library of its own name, or is part of FITPACK.
    libraries=$(printf '%s\n' $drop_ins | grep -x "$family" || printf '%s\n' $drop_ins | grep ^fitpack)
    for language in c c++ fortran; do
        for interface in $libraries classic; do
            # The flavours differ in nothing that C++ sees and C does not.
            [[ $language.$interface != c++.fitpack_* ]] || continue
            check "$family: $language, $interface" family_client "$family" $language "$interface"
        done
    done
    check "$family: fortran, modern" family_client "$family" fortran modern
done

# leaves_nothing_out LANGUAGE INTERFACE LIBRARY SED_SCRIPT: the clients call each routine of the
# library, under the name that the script makes of its bare symbol.
leaves_nothing_out() {
    nm --undefined-only ../check*/*."$1.$2".o | awk '{ print $2 }' |
        sed 's/^_QM\(knotwork_legacy\)P/__\1_MOD_/' | sort -u >called # flang's names become gfortran's.
    nm -D --defined-only "$prefix/lib/libknotwork_$3.so" | awk '{ print $3 }' | sed "$4" | sort >offered
    comm -13 called offered | sed 's/^/no client calls /' | tee missing
    [ ! -s missing ]
}

clients_are_complete() {
    for library in $drop_ins; do
        for language in c fortran; do
            leaves_nothing_out $language "$library" "$library" ''
            leaves_nothing_out $language classic "$library" 's/\(.*\)_$/kw_\1/'
        done
        leaves_nothing_out fortran modern "$library" 's/\(.*\)_$/__knotwork_legacy_MOD_\1/'
    done
}
# It reads what the checks above have compiled.
wait
[ -n "$pattern" ] || check "the clients call every routine" clients_are_complete
