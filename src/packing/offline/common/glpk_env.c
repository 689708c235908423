/*
 * glpk_env.c
 *	  A GLPK environment of our own, whoever else uses GLPK in this process.
 *
 * GLPK keeps its memory, its memory limit and its hooks in an "environment". The
 * only way to recover from an error is to free that as a whole, and neither the
 * limit nor the hooks can be read in order to put them back. So an environment
 * cannot be shared without harming the other user.
 *
 * There is one environment for each thread. Usually nobody has set up this
 * thread's, and a job creates it, runs, and frees it. If it exists already, it
 * belongs to another library, and the job runs in a new thread while this one
 * waits. That thread blocks all signals, so the host's handlers never run in it.
 */
#include "packing/offline/common/glpk_env.h"

#include <glpk.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>

/* Results of glp_init_env(). The others are failures. */
#define ENV_CREATED 0
#define ENV_EXISTS 1

typedef struct GlpkCall
{
	void (*job)(void *argument);
	void *argument;
	int megabytes;
	bool out_of_memory;
	jmp_buf on_error;
	GlpkEnd end;
} GlpkCall;

/* GLPK's terminal hook. Prints nothing, but reads the text, the only sign of an error's cause. */
static int
swallow_output(void *call, const char *text)
{
	if (strstr(text, "memory") != NULL)
		((GlpkCall *) call)->out_of_memory = true;
	return 1;
}

/* GLPK's error hook. GLPK aborts the process if this returns. */
static void
escape_error(void *call)
{
	longjmp(((GlpkCall *) call)->on_error, 1);
}

/* For an environment that was just created. */
static void
run_and_free(GlpkCall *call)
{
	if (setjmp(call->on_error) == 0)
	{
		glp_term_hook(swallow_output, call);
		glp_error_hook(escape_error, call);
		glp_mem_limit(call->megabytes);
		call->job(call->argument);
		call->end = GLPK_FINISHED;
	}
	else
		call->end = call->out_of_memory ? GLPK_NO_MEMORY : GLPK_ERROR;
	glp_free_env();
}

static void *
thread_main(void *call)
{
	if (glp_init_env() == ENV_CREATED)
		run_and_free(call);
	return NULL;
}

static void
run_in_thread(GlpkCall *call)
{
	sigset_t all;
	sigset_t before;
	pthread_t thread;
	int error;

	/* A new thread inherits the mask. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(&thread, NULL, thread_main, call);
	if (error == 0)
		pthread_join(thread, NULL);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
}

GlpkEnd
glpk_run(void (*job)(void *argument), void *argument, int megabytes)
{
	GlpkCall call = {
		.job = job, .argument = argument, .megabytes = megabytes, .end = GLPK_NO_MEMORY};

	/* Any other call would set GLPK up too, but abort if that fails. */
	int state = glp_init_env();

	if (state == ENV_CREATED)
		run_and_free(&call);
	else if (state == ENV_EXISTS && glp_config("TLS") == NULL)
		return GLPK_NOT_AVAILABLE;
	else if (state == ENV_EXISTS)
		run_in_thread(&call);
	return call.end;
}
