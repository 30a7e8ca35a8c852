#include "fuzz/fuzz.h"
#include "support/archive.h"

const char fuzz_name[] = "sal";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autoptr(GString) zip = zip_from_outline(data, size);

	fuzz_capture(fuzz_file((const uint8_t *)zip->str, zip->len), "format=sal");
	return 0;
}
