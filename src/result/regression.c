#include "result/regression.h"

static void case_clear(void *data)
{
	struct psim_case *regression = data;

	g_free(regression->name);
	g_ptr_array_unref(regression->details);
}

struct psim_regression_result *psim_regression_result_new(void)
{
	struct psim_regression_result *regression = g_new0(struct psim_regression_result, 1);

	regression->cases = g_array_new(FALSE, FALSE, sizeof(struct psim_case));
	g_array_set_clear_func(regression->cases, case_clear);
	return regression;
}

void psim_regression_result_free(struct psim_regression_result *regression)
{
	g_array_unref(regression->cases);
	g_free(regression->folder);
	g_free(regression);
}
