/* pdist: exact analysis of randomized simplex pivot rules. Include this header to analyse rules,
 * and pdist/rule.h to write one.
 *
 * A function that can fail returns false or NULL and sets `*error`. The library never prints or
 * exits and has no global state, so threads may share any object that they pass as const. Every
 * _free function accepts NULL. */
#ifndef PDIST_PDIST_H
#define PDIST_PDIST_H

#define PDIST_VERSION "2.1.0"

#include <pdist/analysis.h>
#include <pdist/comparison.h>
#include <pdist/error.h>
#include <pdist/process.h>
#include <pdist/program.h>
#include <pdist/result.h>

#endif
