"""`exact_matrices.py LIBRARY SPACES` compares kw_multi_degree_matrix with rational arithmetic.

The exact bases come from their defining integral recurrence, not from the library's method.
"""

import csv
import ctypes
import sys
from fractions import Fraction
from itertools import pairwise, zip_longest

LIBRARY = ctypes.CDLL(sys.argv[1])
LIBRARY.kw_matrix_entry_count.restype = ctypes.c_size_t


def exact_basis(breaks, degrees, continuities):
    """For each function, its powers of `x - start` on each interval of its support."""
    ends = [-1, *continuities, -1]
    starts = [j for j, d in enumerate(degrees) for _ in range(d - ends[j])]
    stops = [j + 1 for j, d in enumerate(degrees) for _ in range(d - ends[j + 1])]
    widths = [b - a for a, b in pairwise(breaks)]

    def running_integral(function):
        pieces, total = {}, Fraction(0)
        for j, piece in function.items():
            pieces[j] = [total, *(c / (n + 1) for n, c in enumerate(piece))]
            total = sum(c * widths[j] ** n for n, c in enumerate(pieces[j]))
        return {j: [c / total for c in p] for j, p in pieces.items() if total}

    functions = []
    for level in range(max(degrees), -1, -1):
        ramps = [{}, *map(running_integral, functions), {}]
        rises = [0, *starts[level + 1 :], len(degrees)]
        functions = [{} for _ in starts[level:]]
        for i, function in enumerate(functions):
            for j in range(starts[i + level], stops[i]):
                if degrees[j] == level:
                    function[j] = [Fraction(1)]
                elif degrees[j] > level:
                    pair = [ramps[n].get(j, [int(j >= rises[n])]) for n in (i, i + 1)]
                    function[j] = [a - b for a, b in zip_longest(*pair, fillvalue=0)]
    return functions


def exact_matrix(basis, larger, degrees):
    entries = {}
    for j, degree in enumerate(degrees):
        rows = [i for i, function in enumerate(basis) if j in function]
        columns = [i for i, function in enumerate(larger) if j in function]
        pieces = [larger[i][j] for i in columns] + [basis[i][j] for i in rows]
        system = [
            list(map(Fraction, line)) for line in zip_longest(*pieces, fillvalue=0)
        ]
        for n in range(degree + 1):
            system[n:] = sorted(system[n:], key=lambda line, n=n: line[n] == 0)
            pivot = [value / system[n][n] for value in system[n]]
            system = [[a - line[n] * b for a, b in zip(line, pivot)] for line in system]
            system[n] = pivot
        for column, line in zip(columns, system):
            entries.update({(i, column): v for i, v in zip(rows, line[degree + 1 :])})
    return entries


def computed_matrix(breaks, degrees, continuities, larger_degrees):
    def array(kind, values):
        return (kind * len(values))(*values)

    space, matrix = ctypes.c_void_p(), ctypes.c_void_p()
    lists = [array(ctypes.c_int, v) for v in (degrees, continuities, larger_degrees)]
    size, points = ctypes.c_size_t(len(degrees)), array(ctypes.c_double, breaks)
    assert not LIBRARY.kw_multi_degree_new(
        size, points, *lists[:2], ctypes.byref(space)
    )
    assert not LIBRARY.kw_multi_degree_matrix(space, lists[2], ctypes.byref(matrix))
    zeros = [0] * LIBRARY.kw_matrix_entry_count(matrix)
    arrays = [
        array(k, zeros) for k in (ctypes.c_size_t, ctypes.c_size_t, ctypes.c_double)
    ]
    assert not LIBRARY.kw_matrix_entries(matrix, *arrays, ctypes.c_size_t(len(zeros)))
    return {(i, j): Fraction(value) for i, j, value in zip(*arrays)}


def check(breaks, degrees, continuities, tolerance):
    basis = exact_basis(breaks, degrees, continuities)
    highest = [max(degrees)] * len(degrees)
    for larger in degrees, highest, [highest[0], *degrees[1:]]:
        joins = [k * (a == b) for k, (a, b) in zip(continuities, pairwise(larger))]
        exact = exact_matrix(basis, exact_basis(breaks, larger, joins), larger)
        computed, errors = computed_matrix(breaks, degrees, continuities, larger), {}
        for key in exact.keys() | computed.keys():
            error = float(abs(exact.get(key, 0) - computed.get(key, 0)))
            errors[key[1]] = errors.get(key[1], 0) + error
        print(degrees, continuities, larger, max(errors.values()))
        assert max(errors.values()) <= tolerance


with open(sys.argv[2]) as table:
    spaces = [row for row in csv.reader(table) if row[0].startswith("bc")]
assert len(spaces) == 6
for row in spaces:
    check(*([int(word) for word in text.split()] for text in row[1:4]), 5e-15)
for continuity in range(5, 20, 2):
    check([0, 1, 2], [19, 20], [continuity], 2e-15)
