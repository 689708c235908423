/*
 * progress.c
 *	  Cancelling long work, and reporting how far it is.
 */
#include "postgres/host/operation.h"

#include "miscadmin.h"
#include "utils/backend_status.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#define ROWS_BETWEEN_REPORTS 4096

static int progress_interval_ms = 250;
static bool progress_notices = false;

void
progress_define_settings(void)
{
	DefineCustomIntVariable("robustpack.progress_interval",
							"Sets the time between progress reports of a long operation.", NULL,
							&progress_interval_ms, progress_interval_ms, 0, PG_INT32_MAX,
							PGC_USERSET, GUC_UNIT_MS, NULL, NULL, NULL);
	DefineCustomBoolVariable("robustpack.progress_notices",
							 "Sends progress reports to the client as notices.", NULL,
							 &progress_notices, progress_notices, PGC_USERSET, 0, NULL, NULL, NULL);
}

void
host_poll(void)
{
	CHECK_FOR_INTERRUPTS();
}

/* Other connections see the report as this one's application_name in pg_stat_activity. */
void
host_progress(const char *stage, int64_t done, int64_t total)
{
	Operation *operation = current_operation();
	TimestampTz now = GetCurrentTimestamp();
	char report[2 * NAMEDATALEN];
	char amount[32];

	if (operation == NULL)
		return;
	if (operation->next_report == 0)
		operation->next_report = TimestampTzPlusMilliseconds(now, progress_interval_ms);
	if (now < operation->next_report)
		return;
	operation->next_report = TimestampTzPlusMilliseconds(now, progress_interval_ms);

	if (total > 0)
		snprintf(amount, sizeof(amount), "%d%%",
				 (int) (100.0 * (double) Min(done, total) / (double) total));
	else
		snprintf(amount, sizeof(amount), "%lld", (long long) done);
	snprintf(report, sizeof(report), "robustpack: %s %s", stage, amount);
	if (progress_notices)
		ereport(NOTICE, errmsg("%s: %s %s", operation_subject(), stage, amount));
	pgstat_report_appname(report);
	operation->reported = true;
}

void
operation_tick(const char *stage, int64 done, int64 total)
{
	CHECK_FOR_INTERRUPTS();
	if (done % ROWS_BETWEEN_REPORTS == ROWS_BETWEEN_REPORTS - 1)
		host_progress(stage, done, total);
}
