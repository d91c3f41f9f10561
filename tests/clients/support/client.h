/* What the C clients of all families share. A client is valid C99 and C++11, and is compiled with
 * one of:
 *   -DCLASSIC          the kw_* calls of knotwork.h
 *   -DLIBRARY_<name>   the bare symbols of libknotwork_<name>; with -DORIGINAL, of its original
 */
#ifndef CLIENT_H
#define CLIENT_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef LIBRARY_fitpack_single
typedef float real;
#else
typedef double real;
#endif

#ifdef LIBRARY_fitpack_i8
typedef int64_t integer;
#else
typedef int integer;
#endif

/* I(v) and R(v) pass a scalar input. CALL leaves the routine's code in `ier`. */
#if defined(CLASSIC)
#include <knotwork.h>
#define I(value) (value)
#define R(value) (value)
#define CALL(name, ...) (ier = kw_##name(__VA_ARGS__))
#define CALL_WITH_IER(name, ...) (ier = kw_##name(__VA_ARGS__, ier))
#define FUNCTION(name, ...) kw_##name(__VA_ARGS__)
#else
#ifdef __cplusplus
template <typename T> const T *address_of(const T &value) { return &value; }
#define I(value) address_of<integer>(value)
#define R(value) address_of<real>(value)
#else
#define I(value) (&(const integer){value})
#define R(value) (&(const real){value})
#endif
#ifdef ORIGINAL
double call_original(const char *name, const void **arguments);
#define FUNCTION(name, ...) call_original(#name "_", (const void *[]){__VA_ARGS__, NULL})
#else
#define FUNCTION(name, ...) name##_(__VA_ARGS__)
#endif
#define CALL(name, ...) FUNCTION(name, __VA_ARGS__, &ier)
#define CALL_WITH_IER CALL
#endif

/* The least size of a workspace: the header's query if there is one, which must be the formula. */
#ifdef CLASSIC
#define SIZE(query, formula) (kw_##query == (formula) ? (formula) : (puts("wrong size: " #query), 0))
#else
#define SIZE(query, formula) (formula)
#endif

/* Arguments that only SciPy's copies have, with their commas. */
#ifdef LIBRARY_fitpack_scipy
#define NC(argument) argument,
#define MAXIT(argument) argument,
#else
#define NC(argument)
#define MAXIT(argument)
#endif
#if defined(LIBRARY_fitpack_e) || defined(LIBRARY_fitpack_scipy)
#define HAS_E
#define E(argument) , argument
#else
#define E(argument)
#endif

#ifdef __cplusplus
#define BARE extern "C"
#else
#define BARE extern
#endif
typedef const integer *in_int;
typedef const real *in_real;

static integer ier;

/* Each array is a block of its own, of exactly the size asked for and left unset, so that
 * valgrind sees any access beyond it and any use of what was never written. */
static void *blocks[1024];
static int block_count;

/* The originals stray a little beyond some arrays, so they get a margin of zeros. */
#ifdef ORIGINAL
enum { MARGIN = 1024 };
#define malloc(bytes) calloc((bytes) + 2 * MARGIN, 1)
#else
enum { MARGIN = 0 };
#endif

static inline void *allocate(size_t bytes) {
    void *block = block_count < 1024 ? malloc(bytes) : NULL;
    if (!block) abort();
    blocks[block_count++] = block;
    return (char *)block + MARGIN;
}
static inline real *reals(integer count) { return (real *)allocate(count * sizeof(real)); }
static inline integer *integers(integer count) { return (integer *)allocate(count * sizeof(integer)); }
static inline void free_arrays(void) {
    while (block_count) free(blocks[--block_count]);
}

/* Multiples of 1/64 are exact in float, so that every flavour is given the same data. */
static inline real sixty_fourths(double value) { return (real)lround(64 * value) / 64; }
static inline real noise(int i) { return (real)((7 * i * i + 3 * i) % 11 - 5) / 64; }

/* A record is one line: the case, what it holds, and the numbers. */
static inline void show(const char *name, const char *what, const real *values, integer count) {
    printf("%s %s", name, what);
    for (integer i = 0; i < count; i++) printf(" %.15g", (double)values[i]);
    putchar('\n');
}

static inline void show_integers(const char *name, const char *what, const integer *values, integer count) {
    printf("%s %s", name, what);
    for (integer i = 0; i < count; i++) printf(" %ld", (long)values[i]);
    putchar('\n');
}

/* A surface of `parts` coordinates, with its knots in both directions. */
struct surface {
    integer nx, ny, kx, ky, parts;
    real *tx, *ty, *c, fp;
};

static inline struct surface new_surface(integer nxest, integer nyest, integer kx, integer ky, integer parts) {
    struct surface room = {0, 0, kx, ky, parts, reals(nxest), reals(nyest),
                           reals((nxest - kx - 1) * (nyest - ky - 1) * parts), 0};
    return room;
}

static inline void show_surface(const char *name, const struct surface *s) {
    show_integers(name, "ier", &ier, 1);
    show(name, "tx", s->tx, s->nx);
    show(name, "ty", s->ty, s->ny);
    show(name, "c", s->c, (s->nx - s->kx - 1) * (s->ny - s->ky - 1) * s->parts);
    show(name, "fp", &s->fp, 1);
}

static inline void show_result(const char *name, const char *what, const real *values, integer count) {
    show_integers(name, "ier", &ier, 1);
    show(name, what, values, count);
}

#endif
