/* Sends a client's calls to the library named by $ORIGINAL or, for a routine that it lacks, to
 * $SCIJIT, which has all of FITPACK but pardtc, and then to $SCIPY. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* scijit's copies of these take `tol` and `maxit` before `ier`. */
static const char FITTERS[] = "curfit_ percur_ parcur_ clocur_ concur_ surfit_ regrid_ parsur_ "
                              "polar_ pogrid_ sphere_ spgrid_";

#define EIGHT(a, i) a[i], a[i + 1], a[i + 2], a[i + 3], a[i + 4], a[i + 5], a[i + 6], a[i + 7]

static void *find(const char *variable, const char *name) {
    void *library = dlopen(getenv(variable), RTLD_LAZY);
    if (!library) fprintf(stderr, "%s\n", dlerror()), exit(1);
    return dlsym(library, name);
}

/* `given` ends with NULL. The result means something only if the routine is a function. */
double call_original(const char *name, const void **given) {
    static const double tol = 0.001;
    static const int maxit = 20;
    const void *arguments[40] = {0};
    int count = 0;
    for (; given[count]; count++) arguments[count] = given[count];

    void *routine = find("ORIGINAL", name), *fallback = find("SCIJIT", name);
    /* The fourco of dierckx-sys disagrees with quadrature; scijit's agrees. */
    if (!routine || strcmp(name, "fourco_") == 0) routine = fallback;
    if (!routine) routine = find("SCIPY", name);
    if (!routine) fprintf(stderr, "no original has %s\n", name), exit(1);
    if (routine == fallback && strstr(FITTERS, name)) {
        arguments[count + 1] = arguments[count - 1];
        arguments[count - 1] = &tol;
        arguments[count] = &maxit;
    }
    /* A routine ignores the arguments beyond its own. */
    return ((double (*)(const void *, ...))routine)(EIGHT(arguments, 0), EIGHT(arguments, 8), EIGHT(arguments, 16),
                                                    EIGHT(arguments, 24), EIGHT(arguments, 32));
}
