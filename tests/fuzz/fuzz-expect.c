#include "api/regress/expectation.h"
#include "fuzz/fuzz.h"

const char fuzz_name[] = "expect";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_expectation) expectation =
		psim_expectation_load(fuzz_file(data, size), &error);
	/* What was accepted on loading must be accepted on use. */
	g_autoptr(psim_options) options =
		expectation ? psim_expectation_options(expectation, NULL) : NULL;

	g_assert((options == NULL) == (error != NULL));
	return 0;
}
