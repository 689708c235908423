/*
 * problems.h
 *	  The problems that a spec can name.
 */
#ifndef PACKING_PROBLEMS_PROBLEMS_H
#define PACKING_PROBLEMS_PROBLEMS_H

#include "packing/model/problem.h"

extern const Problem *const problems[]; /* ends with NULL */

extern const Problem vector_problem;
extern const Problem bin_problem;
extern const Problem strip_problem;
extern const Problem cube_bin_problem;
extern const Problem cube_strip_problem;

#endif
