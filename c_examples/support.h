/* What the C examples share: stopping with a message, and reading lines of numbers. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <knotwork.h>

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_LENGTH = 32768 };

static inline void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(1);
}

static inline void check(int ier) {
    if (ier > 0) fail("ier = %d: %s", ier, kw_last_error());
}

static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) fail("out of memory");
    return memory;
}

/* Whether the text from start to end, quoted or not, is a decimal number below a million. */
static inline int number(const char *start, const char *end, double *value) {
    char *stop;
    while (start < end && *start == ' ') start++;
    while (start < end && end[-1] == ' ') end--;
    if (end - start > 1 && *start == '"' && end[-1] == '"') start++, end--;
    if (start == end || start + strspn(start, "0123456789+-.eE") != end) return 0;
    *value = strtod(start, &stop);
    return stop == end && fabs(*value) < 1e6;
}

/* Reads a line that ends in LF, CR LF or CR. Returns 0 at the end of the file. */
static inline int read_line(FILE *file, int row, char line[LINE_LENGTH]) {
    int length = 0, c;
    while ((c = getc(file)) != EOF && c != '\n' && c != '\r') {
        if (c == '\0') fail("line %d: not UTF-8 text", row);
        if (length == LINE_LENGTH - 1) fail("line %d: too long", row);
        line[length++] = (char)c;
    }
    line[length] = '\0';
    if (c == '\r' && (c = getc(file)) != '\n') ungetc(c, file);
    return c != EOF || length > 0;
}

/* A line without its byte-order mark and leading blanks, or NULL if it is blank or a "# " comment.
 * The blank tells a comment from a spreadsheet's #N/A. */
static inline const char *content(const char *line) {
    if (strncmp(line, "\xEF\xBB\xBF", 3) == 0) line += 3;
    line += strspn(line, " ");
    return *line == '\0' || strcmp(line, "#") == 0 || strncmp(line, "# ", 2) == 0 ? NULL : line;
}

#endif
