/*
 * problems.c
 *	  The list of problems.
 */
#include "packing/problems/problems.h"

const Problem *const problems[] = {
	&vector_problem, &bin_problem, &strip_problem, &cube_bin_problem, &cube_strip_problem, NULL,
};
