/* Numbers on the command line. A program that includes this defines `usage`, which does not return. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include "support.h"

static void usage(void);

static inline double real_in(const char *text, double least, double greatest) {
    char *stop;
    double value = strtod(text, &stop);
    if (stop == text || *stop != '\0' || !(value >= least && value <= greatest)) usage();
    return value;
}

static inline int whole_in(const char *text, int least, int greatest) {
    double value = real_in(text, least, greatest);
    if (value != floor(value)) usage();
    return (int)value;
}

#endif
