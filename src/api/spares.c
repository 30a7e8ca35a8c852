#include "api/spares.h"

#include <string.h>

GArray *psim_spare_channels(const struct psim_capture_summary *capture, uint64_t edges,
			    gboolean all)
{
	GArray *indexes = g_array_new(FALSE, FALSE, sizeof(uint32_t));

	for (uint32_t i = 0; i < capture->channels->len; i++) {
		const struct psim_channel_summary *channel =
			&g_array_index(capture->channels, struct psim_channel_summary, i);

		if (!channel->analog && channel->width == 1 && channel->edges >= edges &&
		    (all || !channel->pins))
			g_array_append_val(indexes, i);
	}
	return indexes;
}

struct psim_options *psim_options_with_spares(const struct psim_options *options, uint32_t pins,
					      const uint32_t *channels, size_t count,
					      uint64_t unprobed)
{
	struct psim_options *copy = psim_options_copy(options);
	size_t used = 0;

	g_clear_pointer(&copy->expect_path, g_free);
	PSIM_EACH_PIN (pin, pins | unprobed) {
		g_autofree char *link =
			(pins & PSIM_SET(pin)) && used < count
				? g_strdup_printf("%s=@%u", psim_pin_name(pin), channels[used++])
				: g_strconcat(psim_pin_name(pin), "=none", NULL);

		psim_options_set(copy, "map", link, NULL);
	}
	return copy;
}

char *psim_channel_word(const struct psim_capture_summary *capture, uint32_t index)
{
	const char *name =
		g_array_index(capture->channels, struct psim_channel_summary, index).name;
	const gboolean plain =
		*name && !name[strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_.-/ ")] &&
		*name != ' ' && !g_str_has_suffix(name, " ");

	return plain ? g_strdup(name) : g_strdup_printf("@%u", index);
}

gboolean psim_needs_file(const char *path, const char *work, GError **error)
{
	const gboolean once = !path || strcmp(path, "-") == 0 ||
			      (g_file_test(path, G_FILE_TEST_EXISTS) &&
			       !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR));

	return !once ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "%s reads the capture twice, which a pipe or a device does not allow; save it as a file first",
		       work);
}
