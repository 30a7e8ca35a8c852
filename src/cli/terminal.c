/* What goes to standard error: complaints, and the progress line. */
#include "cli/cli.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define QUIET_US G_USEC_PER_SEC
#define REFRESH_US (G_USEC_PER_SEC / 5)
#define LOG_REFRESH_US (10 * (gint64)G_USEC_PER_SEC)

static struct psim_options *watched;
static gint64 start_us;
static gint64 shown_us;

void progress_show(double fraction, void *data G_GNUC_UNUSED)
{
	const gint64 now_us = g_get_monotonic_time();

	if (!start_us)
		start_us = now_us;
	if (now_us - start_us < QUIET_US || now_us - shown_us < REFRESH_US)
		return;
	shown_us = now_us;
	if (fraction >= 0)
		fprintf(stderr, "\rWorking: %3d %%", (int)(100 * MIN(fraction, 1)));
	else
		fprintf(stderr, "\rWorking: %3d s", (int)((now_us - start_us) / G_USEC_PER_SEC));
}

static void count_frame(const struct psim_frame_info *frame, void *data G_GNUC_UNUSED)
{
	const gboolean is_log = !isatty(STDERR_FILENO);
	const gint64 now_us = g_get_monotonic_time();

	if (shown_us && now_us - shown_us < (is_log ? LOG_REFRESH_US : REFRESH_US))
		return;
	shown_us = now_us;
	fprintf(stderr, "%sFrames: %" PRId64 " (Ctrl-C stops)%s", is_log ? "" : "\r",
		frame->index + 1, is_log ? "\n" : "");
}

static void interrupt(int number G_GNUC_UNUSED)
{
	psim_options_cancel(watched);
}

void watch_begin(struct psim_options *options)
{
	/* A second Ctrl-C ends the program. */
	const struct sigaction once = { .sa_handler = interrupt,
					.sa_flags = (int)(SA_RESETHAND | SA_RESTART) };

	watched = options;
	psim_options_on_frame(options, count_frame, NULL);
	sigaction(SIGINT, &once, NULL);
}

void watch_end(void)
{
	if (watched)
		signal(SIGINT, SIG_DFL);
	watched = NULL;
}

void progress_clear(void)
{
	if (shown_us && isatty(STDERR_FILENO))
		fprintf(stderr, "\r%40s\r", "");
	shown_us = 0;
}

char *harmless(const char *text)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	GString *safe = g_string_new(NULL);

	for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
		const gunichar letter = g_utf8_get_char(at);

		/* XML has no way to write U+FFFE or U+FFFF. */
		if ((letter != '\n' && g_unichar_iscntrl(letter)) || (letter | 1) == 0xffff)
			g_string_append_printf(safe, "\\x%02x", letter);
		else
			g_string_append_unichar(safe, letter);
	}
	return g_string_free(safe, FALSE);
}

enum status complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *raw = g_strdup_vprintf(format, args);
	va_end(args);

	g_autofree char *text = harmless(raw);

	progress_clear();
	fprintf(stderr, "panelsim: %s\n", text);
	return STATUS_UNUSABLE;
}
