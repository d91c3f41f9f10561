/* Turns one sound call of a function into many unsound ones, each in a child process.
 *
 * A sound call gives null for whatever is optional, so every other pointer is required. Each in turn becomes null, and
 * each size or integer zero, negative or SIZE_MAX, beside the real handles and beside null ones. Then all do at once. */
#ifndef PROBE_H
#define PROBE_H

#include <knotwork.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum kind { HANDLE, NEW_HANDLE, POINTER, SIZE, INTEGER, OTHER };
enum change { ZERO, MINUS_ONE, LEAST };

struct argument {
    const char *name;
    enum kind kind;
    void *address;
};

/* Every output is in here, so that any write shows. */
enum { ROOM = 4000 };
static struct {
    double a[ROOM], b[ROOM], c[ROOM], d[ROOM], e[ROOM], f[ROOM], g[ROOM], h[ROOM], value;
    float singles[2][ROOM];
    size_t rows[ROOM], columns[ROOM];
    int i[ROOM], j[ROOM], m, n;
} out, out_before;
/* But for the counts that a call with too little room sets. */
static size_t out_count;
static int out_status;

static struct {
    const char *function, *argument;
    int is_child, change, has_null_handles, error_is_due;
    void **new_handle, *old_handle;
    char old_message[512];
} trial;

static const char *probed[1000];
static int probed_count, trial_count, failures;
/* Set round calls that have no sound form in this build. */
static int may_be_refused;

/* Where a negative or a huge number is a flag, a tag, a limit, or room to spare. */
static int takes_any_number(const char *function, const char *argument);
/* Where a result of type int is an answer, with -1 for none. */
static int is_inquiry(const char *function);

static void complain(const char *fault) {
    static const char *const changes[] = {"zero or null", "-1", "INT_MIN"};
    fprintf(stderr, "%s", trial.function);
    if (trial.argument)
        fprintf(stderr, " with %s %s%s", trial.argument, changes[trial.change], trial.has_null_handles ? " and null handles" : "");
    fprintf(stderr, ": %s; the last error is '%s'\n", fault, kw_last_error());
    failures++;
}

/* Changes an argument, and says whether that must be refused. */
static int spoil(const struct argument *argument, enum change change) {
    void *pointer = NULL;
    if (argument->kind <= POINTER) {
        memcpy(&pointer, argument->address, sizeof pointer);
        memset(argument->address, 0, sizeof pointer);
        return pointer != NULL;
    }
    if (argument->kind == SIZE) *(size_t *)argument->address = change == ZERO ? 0 : SIZE_MAX;
    if (argument->kind == INTEGER) *(int *)argument->address = change == ZERO ? 0 : change == LEAST ? INT_MIN : -1;
    /* For an integer -1 can be a mode, or mean every axis. */
    return argument->kind != OTHER && change == (argument->kind == SIZE ? MINUS_ONE : LEAST) &&
           !takes_any_number(trial.function, argument->name);
}

/* Returns 1 in a child that is ready for its call. Without a `chosen` argument, all of a kind change. */
static int is_child(struct argument *arguments, const struct argument *chosen, enum change change, int null_handles) {
    trial.argument = chosen ? chosen->name : "everything";
    trial.change = change, trial.has_null_handles = null_handles, trial.error_is_due = 0, trial.new_handle = NULL;
    trial_count++;
    pid_t child = fork();
    if (child != 0) {
        int outcome = -1;
        if (child < 0 || waitpid(child, &outcome, 0) < 0 || !WIFEXITED(outcome)) complain("it crashed or hung");
        else failures += WEXITSTATUS(outcome);
        return 0;
    }
    alarm(600);
    trial.is_child = 1, failures = 0, out_count = SIZE_MAX;
    for (struct argument *argument = arguments; argument->name; argument++) {
        int is_chosen = chosen ? argument == chosen : argument->kind > (change == ZERO ? HANDLE : POINTER);
        /* An array of no length may be null. */
        int may_be_empty = !chosen && argument->kind == POINTER;
        if (is_chosen || (null_handles && argument->kind == HANDLE)) trial.error_is_due |= spoil(argument, change) && !may_be_empty;
        if (argument->kind == NEW_HANDLE) memcpy(&trial.new_handle, argument->address, sizeof trial.new_handle);
    }
    if (trial.new_handle) memcpy(&trial.old_handle, trial.new_handle, sizeof trial.old_handle);
    return 1;
}

static void probe(const char *function, struct argument *arguments) {
    trial.function = function, trial.argument = NULL;
    for (int i = 0; i < probed_count; i++)
        if (strcmp(probed[i], function) == 0) return;
    probed[probed_count++] = function;

    /* A message that none of the trials can leave. */
    kw_fit_clone(NULL, NULL);
    if (strcmp(function, "kw_fit_clone") == 0) kw_set_threads(0);
    snprintf(trial.old_message, sizeof trial.old_message, "%s", kw_last_error());
    memcpy(&out_before, &out, sizeof out);
    int has_handles = 0;
    for (struct argument *argument = arguments; argument->name; argument++) has_handles |= argument->kind == HANDLE;
    for (int null_handles = 0; null_handles <= has_handles; null_handles++)
        for (int change = ZERO; change <= LEAST; change++) {
            if (is_child(arguments, NULL, change, null_handles)) return;
            for (struct argument *argument = arguments; argument->name; argument++) {
                int last = argument->kind == INTEGER ? LEAST : argument->kind == SIZE ? MINUS_ONE : ZERO;
                if (argument->kind != OTHER && change <= last && is_child(arguments, argument, change, null_handles)) return;
            }
        }
    trial.argument = NULL;
}

/* Ends a child. A plain inquiry has no message. */
static void judge(int is_refused, int has_message) {
    if (!trial.is_child) {
        if (is_refused && has_message && !may_be_refused) complain("a sound call was refused");
        return;
    }
    if (trial.error_is_due && !is_refused) complain("it was not refused");
    if (is_refused && has_message && strcmp(kw_last_error(), trial.old_message) == 0) complain("it left no message");
    if (strstr(kw_last_error(), "internal error")) complain("it panicked");
    if (is_refused && memcmp(&out, &out_before, sizeof out)) complain("it changed an output");
    if (is_refused && trial.new_handle && memcmp(trial.new_handle, &trial.old_handle, sizeof trial.old_handle))
        complain("it changed a handle");
    _exit(failures != 0);
}

static int judged_status(int status) {
    if (trial.is_child && status > 0 && status != KW_ERROR_CAPACITY && out_count != SIZE_MAX) complain("it changed a count");
    if (is_inquiry(trial.function)) judge(status == -1 || (status == 0 && strstr(trial.function, "highest_degree")), 0);
    else judge(status > 0, 1);
    return status;
}

static size_t judged_count(size_t count) { return judge(count == 0, 0), count; }

static double judged_real(double value) { return judge(isnan(value) || (value == 0 && trial.error_is_due), 0), value; }

static const void *judged_pointer(const void *pointer) { return judge(pointer == NULL, 0), pointer; }

static void judged_nothing(int unused) { (void)unused, judge(1, 0); }

#endif
