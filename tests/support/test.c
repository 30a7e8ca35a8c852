#include "support/test.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

static char *scratch;
static GPtrArray *kept;

static const char *keep(char *text)
{
	if (!kept)
		kept = g_ptr_array_new();
	g_ptr_array_add(kept, text);
	return text;
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
			int type G_GNUC_UNUSED, struct FTW *walk G_GNUC_UNUSED)
{
	return remove(path);
}

static void remove_scratch(void)
{
	nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
	if (!scratch) {
		scratch = g_dir_make_tmp("panelsim-test-XXXXXX", NULL);
		assert_non_null(scratch);
		atexit(remove_scratch);
	}
	return keep(g_build_filename(scratch, name, NULL));
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size)
{
	const char *path = scratch_path(name);
	g_autofree char *folder = g_path_get_dirname(path);

	assert_int_equal(g_mkdir_with_parents(folder, 0700), 0);
	remove(path);
	assert_true(g_file_set_contents(path, bytes, (gssize)size, NULL));
	return path;
}

const char *scratch_file(const char *name, const char *text)
{
	return scratch_bytes(name, text, strlen(text));
}

static const char *from_make(const char *variable)
{
	const char *value = g_getenv(variable);

	if (!value)
		fail_msg("%s is not set; run the tests with make check", variable);
	return value;
}

const char *source_path(const char *name)
{
	return keep(g_build_filename(from_make("PANELSIM_SOURCE"), name, NULL));
}

const char *file_contents(const char *path, size_t *size)
{
	char *text = NULL;

	if (!g_file_get_contents(path, &text, size, NULL))
		fail_msg("cannot read %s", path);
	return keep(text);
}

void assert_contains(const char *text, const char *part)
{
	if (!text || !strstr(text, part))
		fail_msg("\"%s\" is not in: %s", part, text ? text : "NULL");
}

void assert_lacks(const char *text, const char *part)
{
	if (strstr(text, part))
		fail_msg("\"%s\" is in: %s", part, text);
}

void assert_near(double value, double expected, double tolerance)
{
	if (!(fabs(value - expected) <= tolerance))
		fail_msg("%.12g is not within %g of %.12g", value, tolerance, expected);
}

void assert_no_error(const GError *error)
{
	if (error)
		fail_msg("%s", error->message);
}

void assert_error(GError **error, enum psim_error code, const char *part)
{
	assert_contains(*error ? (*error)->message : NULL, part);
	assert_true(g_error_matches(*error, PSIM_ERROR, (int)code));
	g_clear_error(error);
}

struct run run_shell(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *command = g_strdup_vprintf(format, args);
	va_end(args);

	g_autofree char *folder = g_path_get_dirname(from_make("PANELSIM"));
	g_autofree char *path = g_strconcat(folder, ":", g_getenv("PATH"), NULL);
	g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "PATH", path, TRUE);
	char *argv[] = { "/bin/sh", "-c", command, NULL };
	char *out = NULL;
	char *err = NULL;
	int status = 0;

	assert_true(g_spawn_sync(scratch_path(""), argv, environment, G_SPAWN_DEFAULT, NULL, NULL,
				 &out, &err, &status, NULL));
	assert_true(WIFEXITED(status));
	return (struct run){ WEXITSTATUS(status), keep(out), keep(err) };
}

uint32_t test_setting(const char *name, uint32_t otherwise)
{
	const char *text = g_getenv(name);

	return text ? (uint32_t)g_ascii_strtoull(text, NULL, 10) : otherwise;
}
