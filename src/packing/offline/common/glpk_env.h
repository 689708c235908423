/*
 * glpk_env.h
 *	  A GLPK environment of our own, whoever else uses GLPK in this process.
 */
#ifndef PACKING_OFFLINE_COMMON_GLPK_ENV_H
#define PACKING_OFFLINE_COMMON_GLPK_ENV_H

typedef enum GlpkEnd
{
	GLPK_FINISHED,
	GLPK_ERROR,		   /* GLPK abandoned the job, as it does when an assertion fails */
	GLPK_NO_MEMORY,	   /* the job met its limit, or could not be started */
	GLPK_NOT_AVAILABLE /* another library is using a GLPK that has only one environment */
} GlpkEnd;

/*
 * Runs the job in a new environment, and frees whatever it allocated there. The job
 * may run in another thread, so it must not call the host.
 */
extern GlpkEnd glpk_run(void (*job)(void *argument), void *argument, int megabytes);

#endif
