/* Identifies the program that wrote an .lp or MPS file, where its conventions decide a value. */
#ifndef IO_MODEL_WRITER_H
#define IO_MODEL_WRITER_H

#include "io/scan/text.h"

typedef struct {
    /* The objective constant is this sign times the objective's RHS entry; 0 if it is unknown. */
    int constant_sign;
    /* A variable's bound of 10^infinity_exponent is infinite; 0 if there is no such value. */
    unsigned infinity_exponent;
} writer_conventions_t;

/* Returns the conventions of the writer that the leading comments of `file` identify, or zeros if
 * they identify none. */
writer_conventions_t writer_detect_conventions(const text_source_t *file);

#endif
