/*
 * spec.c
 *	  spec(), which checks a problem's options and returns them as JSON.
 */
#include "postgres/values/settings.h"

PG_FUNCTION_INFO_V1(robustpack_spec);

Datum
robustpack_spec(PG_FUNCTION_ARGS)
{
	Settings settings;

	options_from_arguments(&settings.options, fcinfo->args);
	if (!PG_ARGISNULL(OPTION_ARGUMENTS))
		options_merge_json(&settings.options, PG_GETARG_JSONB_P(OPTION_ARGUMENTS));
	settings_derive(&settings);
	PG_RETURN_JSONB_P(settings_to_json(&settings));
}
