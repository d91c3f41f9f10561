/* Runs a job so that memory runs out at each of its large requests in turn. It needs glibc.
 *
 * Under a fixed cap, the request that fails is one that takes a call's need to a new height. At each new place in the
 * library where that happens, the process forks. The child caps its address space, and must bring the job to an end with
 * the code for memory. The parent goes on to the next place. So one run stands for every cap. Small blocks come from a
 * heap that has been grown beforehand: if even those fail, any Rust code aborts. */
#ifndef MEMORY_CAP_H
#define MEMORY_CAP_H

#include <errno.h>
#include <execinfo.h>
#include <knotwork.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LARGE = 32 << 10 };

extern void __libc_free(void *), *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t), *__libc_memalign(size_t, size_t);

static enum { IDLE, FORKING, COUNTING, CAPPED } watch;
/* The bytes in large blocks that the current call holds, and the most that it has held. */
static long held, most_held, requests_left;
static int failures, refusals;
static const char *job_name;

enum { REFUSED = 40, FINISHED };

static void cap(void) {
    struct rlimit limit = {0, 0};
    watch = CAPPED;
    if (setrlimit(RLIMIT_AS, &limit) != 0) _exit(1);
}

/* Whether the child ended well. A job may also do without the block, and finish. */
static int has_ended_well(pid_t child) {
    int outcome = 0;
    if (child < 0 || waitpid(child, &outcome, 0) < 0 || !WIFEXITED(outcome)) return 0;
    refusals += WEXITSTATUS(outcome) == REFUSED;
    return WEXITSTATUS(outcome) == REFUSED || WEXITSTATUS(outcome) == FINISHED;
}

static void fork_if_new(size_t size) {
    static unsigned char seen[1 << 20];
    void *frames[10];
    watch = IDLE;
    int depth = backtrace(frames, 10);
    size_t place = 0;
    for (int i = 0; i < depth; i++) place = (place * 1000003 + (size_t)frames[i]) % (sizeof seen - 3);
    if (!seen[place]) {
        seen[place] = 1;
        pid_t child = fork();
        if (child == 0) {
            cap();
            return;
        }
        if (!has_ended_well(child)) {
            failures++;
            fprintf(stderr, "%s does not survive the refusal of %zu bytes at\n", job_name, size);
            backtrace_symbols_fd(frames, depth, 2);
        }
    }
    watch = FORKING;
}

/* A large block is granted only if the system would map it, and never from the room that is meant for small ones. */
static int is_granted(size_t size) {
    if (size < LARGE) return 1;
    long now = __atomic_add_fetch(&held, (long)size, __ATOMIC_RELAXED), is_highest = now > most_held;
    if (is_highest) most_held = now;
    if (is_highest && watch == FORKING) fork_if_new(size);
    if (is_highest && watch == COUNTING && __atomic_fetch_sub(&requests_left, 1, __ATOMIC_RELAXED) == 0) cap();
    if (watch != CAPPED) return 1;
    void *trial = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

void *malloc(size_t size) { return is_granted(size) ? __libc_malloc(size) : NULL; }

void *calloc(size_t count, size_t size) { return is_granted(count * size) ? __libc_calloc(count, size) : NULL; }

static void give_back(size_t size) {
    if (size >= LARGE) __atomic_sub_fetch(&held, (long)size, __ATOMIC_RELAXED);
}

void free(void *block) { give_back(malloc_usable_size(block)), __libc_free(block); }

void *realloc(void *block, size_t size) {
    size_t old_size = malloc_usable_size(block);
    if (size > old_size && !is_granted(size)) return NULL;
    give_back(size > old_size ? old_size : old_size - size);
    return __libc_realloc(block, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = is_granted(size) ? __libc_memalign(alignment, size) : NULL;
    return *block ? 0 : ENOMEM;
}

/* Neither the heap nor the stack can grow under the cap. */
static void prepare_for_caps(void) {
    volatile char stack[1 << 20];
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); /* A child would copy a huge page for each write. */
    for (size_t i = 0; i < sizeof stack; i += 1024) stack[i] = 0;
    mallopt(M_ARENA_MAX, 1), mallopt(M_TRIM_THRESHOLD, 1 << 30), mallopt(M_MMAP_THRESHOLD, 32 << 20), mallopt(M_TOP_PAD, 1 << 30);
    free(__libc_malloc(16 << 20));
}

/* A job gives the result of its first call that fails, or 0. The legacy routines have one code for every refusal. */
static void end_child(int status) {
    int is_for_memory = status == KW_ERROR_MEMORY || status == 10 || status == 107;
    if (status <= 0) _exit(FINISHED);
    if (is_for_memory && strstr(kw_last_error(), "memory") && !strstr(kw_last_error(), "internal")) _exit(REFUSED);
    fprintf(stderr, "%s gave %d: %s\n", job_name, status, kw_last_error());
    _exit(1);
}

static void report(int status) {
    printf("%-20s %4d refusals\n", job_name, refusals), fflush(stdout);
    if (status > 0) failures++, fprintf(stderr, "%s fails without a cap: %s\n", job_name, kw_last_error());
    if (refusals == 0) failures++, fprintf(stderr, "%s is too small to meet the cap\n", job_name);
}

static void starve(const char *name, int (*job)(void)) {
    job_name = name, refusals = 0, watch = FORKING;
    int status = job();
    if (watch == CAPPED) end_child(status);
    watch = IDLE;
    report(status);
}

/* Threads do not outlive a fork, so each child starts the job afresh, and is capped at a later request than the one before.
 * The first is capped before there are any threads. */
static void starve_threads(const char *name, int (*job)(void)) {
    job_name = name, refusals = 0;
    for (long request = -1; request < 100; request += 1 + request / 2) {
        pid_t child = fork();
        if (child == 0) {
            requests_left = request, watch = COUNTING;
            if (request < 0) cap();
            int status = kw_set_threads(3);
            end_child(status ? status : job());
        }
        if (!has_ended_well(child)) failures++, fprintf(stderr, "%s does not survive a cap at request %ld\n", name, request);
    }
    report(0);
}

#endif
