/* A run that ends in an error must not leave an earlier run's green JUnit file for CI to read. */
#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* From the words themselves, since the error may be that they do not parse. */
static const char *junit_path(char **argv)
{
	const char *path = NULL;

	for (; *argv; argv++) {
		if (strcmp(*argv, "--junit") == 0)
			path = argv[1];
		else if (g_str_has_prefix(*argv, "--junit="))
			path = strchr(*argv, '=') + 1;
	}
	return path;
}

/* The error may be that the path is an input's, so only what is plainly a report is written. */
static gboolean is_report(const char *path)
{
	char head[1024] = "";

	if (!g_file_test(path, G_FILE_TEST_EXISTS))
		return g_str_has_suffix(path, ".xml");

	FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;

	if (!file)
		return FALSE;

	const size_t size = fread(head, 1, sizeof(head) - 1, file);

	fclose(file);
	return size ? strstr(head, "<testsuite") != NULL : g_str_has_suffix(path, ".xml");
}

void junit_write_error(char **argv, const char *message)
{
	const char *path = junit_path(argv);

	if (!path || strcmp(path, "-") == 0 || !is_report(path))
		return;

	g_autofree char *text = harmless(message);
	g_autofree char *xml = g_markup_printf_escaped(
		"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
		"<testsuites name=\"panelsim\" tests=\"1\" failures=\"0\" errors=\"1\">\n"
		"<testsuite name=\"panelsim\" tests=\"1\" failures=\"0\" errors=\"1\" skipped=\"0\" time=\"0\">\n"
		"<testcase classname=\"panelsim\" name=\"run\" time=\"0\"><error type=\"error\" message=\"%s\">%s</error></testcase>\n"
		"</testsuite>\n</testsuites>\n",
		text, text);
	char *resolved = realpath(path, NULL);

	if (!g_file_set_contents(resolved ? resolved : path, xml, -1, NULL) && resolved)
		complain("%s: cannot write, so it is still that of an earlier run; remove it",
			 path);
	free(resolved);
}
