/* Loads a drop-in library as Julia or Python's ctypes would: one path, and no search path. */
#include <assert.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    void (*splev)(const double *, const int *, const double *, const int *, const double *, double *,
                  const int *, int *);
    const char *(*last_error)(void);
    void *library = dlopen(argv[argc - 1], RTLD_NOW | RTLD_LOCAL);
    if (!library) return puts(dlerror()), 1;
    *(void **)&splev = dlsym(library, "splev_");
    *(void **)&last_error = dlsym(library, "kw_last_error");

    const double t[] = {0, 0, 1, 1}, c[] = {2, 6}, x[] = {0.25, 0.5, 0.125};
    const int n = 4, k = 1, sorted = 2, unsorted = 3;
    double y[3];
    int ier;
    splev(t, &n, c, &k, x, y, &sorted, &ier);
    assert(ier == 0 && y[0] == 3 && y[1] == 4);
    splev(t, &n, c, &k, x, y, &unsorted, &ier);
    assert(ier == 10 && strstr(last_error(), "splev: x(3)"));
    return dlclose(library);
}
