/* cmocka, and what most tests need: scratch files, errors, and the program as a user runs it. */
#ifndef PSIM_TESTS_TEST_H
#define PSIM_TESTS_TEST_H

#include "base/base.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state G_GNUC_UNUSED)

/* A path in a folder that is removed at exit. These three strings last until then. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
/* A path in the source tree. */
const char *source_path(const char *name);
/* A file's contents, with a NUL after them. @size may be NULL. */
const char *file_contents(const char *path, size_t *size);

/* A number from the environment, by which a property test is made longer or moved on. */
uint32_t test_setting(const char *name, uint32_t otherwise);

void assert_contains(const char *text, const char *part);
void assert_lacks(const char *text, const char *part);
void assert_near(double value, double expected, double tolerance);
void assert_no_error(const GError *error);
/* Also clears @error. */
void assert_error(GError **error, enum psim_error code, const char *part);

struct run {
	int status;
	const char *out;
	const char *err;
};

/* Run a shell command in the scratch folder, with the built panelsim first on PATH. */
struct run run_shell(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
