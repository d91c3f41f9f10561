/* Usage: client LIBRARY SYMBOL...
 * Calls each bare legacy routine with null for every argument, and then with the address of a zero and of a -1. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* More arguments than any routine has. The caller removes them, so that those to spare do no harm. */
#define EIGHT(item) item, item, item, item, item, item, item, item
#define MANY(item) EIGHT(item), EIGHT(item), EIGHT(item), EIGHT(item)

int main(int argc, char **argv) {
    void *library = dlopen(argv[1], RTLD_NOW);
    const char *(*last_error)(void);
    int (*set_threads)(int);
    if (!library || argc < 3) return 1;
    *(void **)&last_error = dlsym(library, "kw_last_error");
    *(void **)&set_threads = dlsym(library, "kw_set_threads");
    for (int i = 2; i < argc; i++)
        for (int filling = 1; filling >= -1; filling--) {
            void (*routine)(MANY(void *));
            int64_t memory[64];
            *(void **)&routine = dlsym(library, argv[i]);
            memset(memory, filling, sizeof memory);
            set_threads(0);
            routine(MANY(filling == 1 ? NULL : memory));
            /* The message starts with the routine's name, which is the symbol less its underscore. */
            if (strncmp(last_error(), argv[i], strlen(argv[i]) - 1) != 0 || strstr(last_error(), "internal error"))
                return fprintf(stderr, "%s, case %d: the last error is '%s'\n", argv[i], filling, last_error()), 1;
        }
    return 0;
}
