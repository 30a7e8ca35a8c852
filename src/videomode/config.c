/* The choice among the timings in a text, and what all printers share. */
#include "videomode/dialect.h"

#include <math.h>

#define MAX_LISTED_LINES 10
#define MAX_NAME_LENGTH 64

/* A timing as one number for each setting. Flags hold the values of their enums, 0 to 2. */
struct settings {
	int64_t of[PSIM_SETTING_COUNT];
};

static struct settings settings_of(const struct psim_timing *timing)
{
	const struct psim_axis *h = &timing->horizontal;
	const struct psim_axis *v = &timing->vertical;

	return (struct settings){ {
		[PSIM_SETTING_CLOCK] = llround(timing->clock_hz),
		[PSIM_SETTING_HACTIVE] = h->active,
		[PSIM_SETTING_HFRONT] = h->front,
		[PSIM_SETTING_HSYNC] = h->sync,
		[PSIM_SETTING_HBACK] = h->back,
		[PSIM_SETTING_VACTIVE] = v->active,
		[PSIM_SETTING_VFRONT] = v->front,
		[PSIM_SETTING_VSYNC] = v->sync,
		[PSIM_SETTING_VBACK] = v->back,
		[PSIM_SETTING_HSYNC_POLARITY] = timing->hsync,
		[PSIM_SETTING_VSYNC_POLARITY] = timing->vsync,
		[PSIM_SETTING_ENAB_POLARITY] = timing->enab,
		[PSIM_SETTING_DRIVE_EDGE] = timing->drive,
	} };
}

static struct psim_axis axis_of(const struct settings *settings, enum psim_setting axis)
{
	return (struct psim_axis){ (int32_t)settings->of[psim_axis_setting(axis, PSIM_AXIS_ACTIVE)],
				   (int32_t)settings->of[psim_axis_setting(axis, PSIM_AXIS_FRONT)],
				   (int32_t)settings->of[psim_axis_setting(axis, PSIM_AXIS_SYNC)],
				   (int32_t)settings->of[psim_axis_setting(axis, PSIM_AXIS_BACK)] };
}

static struct psim_timing timing_of(const struct settings *settings)
{
	return (struct psim_timing){
		.clock_hz = (double)settings->of[PSIM_SETTING_CLOCK],
		.horizontal = axis_of(settings, PSIM_SETTING_HACTIVE),
		.vertical = axis_of(settings, PSIM_SETTING_VACTIVE),
		.hsync = (enum psim_polarity)settings->of[PSIM_SETTING_HSYNC_POLARITY],
		.vsync = (enum psim_polarity)settings->of[PSIM_SETTING_VSYNC_POLARITY],
		.enab = (enum psim_polarity)settings->of[PSIM_SETTING_ENAB_POLARITY],
		.drive = (enum psim_drive_edge)settings->of[PSIM_SETTING_DRIVE_EDGE],
	};
}

struct candidate {
	const struct psim_draft *draft;
	struct settings min;
	struct settings typical;
	struct settings max;
};

static struct candidate candidate_of(const struct psim_draft *draft)
{
	const struct settings cleared = settings_of(&draft->dialect->cleared);
	struct candidate candidate = { .draft = draft };

	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++) {
		struct psim_value value = draft->values[i];

		if (cleared.of[i] && (value.line || draft->absent_flags_are_clear)) {
			const int64_t opposite = PSIM_ACTIVE_LOW + PSIM_ACTIVE_HIGH - cleared.of[i];

			value.typical = value.typical ? opposite : cleared.of[i];
			value.min = value.max = value.typical;
		}
		candidate.min.of[i] = value.min;
		candidate.typical.of[i] = value.typical;
		candidate.max.of[i] = value.max;
	}
	return candidate;
}

/* Whether @one says all that @other does. */
static gboolean covers(const struct candidate *one, const struct candidate *other)
{
	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++) {
		const gboolean optional = i == PSIM_SETTING_CLOCK || psim_setting_is_flag(i);
		const gboolean ranged = other->min.of[i] != other->max.of[i];

		if (optional && !other->typical.of[i])
			continue;
		if (one->typical.of[i] != other->typical.of[i] ||
		    (ranged &&
		     (one->min.of[i] != other->min.of[i] || one->max.of[i] != other->max.of[i])))
			return FALSE;
	}
	return TRUE;
}

static gint compare_lines(gconstpointer a, gconstpointer b)
{
	const uint32_t one = (*(struct psim_draft *const *)a)->line;
	const uint32_t other = (*(struct psim_draft *const *)b)->line;

	return (one > other) - (one < other);
}

static GPtrArray *find_drafts(const struct psim_paste *paste)
{
	g_autoptr(psim_code) code = psim_code_new(paste);
	struct psim_search search = { paste, code, NULL,
				      g_ptr_array_new_with_free_func(psim_draft_free) };

	for (size_t i = 0; (search.dialect = psim_dialect_at(i)); i++)
		search.dialect->read(&search);
	g_ptr_array_sort(search.drafts, compare_lines);
	return search.drafts;
}

static gboolean is_mention(const struct psim_draft *draft)
{
	return draft->may_be_prose && !psim_draft_is_complete(draft);
}

static size_t count_values(const struct psim_draft *draft)
{
	size_t count = 0;

	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++)
		count += draft->values[setting].line > 0;
	return count;
}

/* Leave the drafts that are meant as timings; with none, the one that comes nearest. */
static GPtrArray *drop_mentions(const GPtrArray *drafts, GPtrArray *notes)
{
	GPtrArray *kept = g_ptr_array_new();
	struct psim_draft *fullest = g_ptr_array_index(drafts, 0);

	for (guint i = 0; i < drafts->len; i++) {
		struct psim_draft *draft = g_ptr_array_index(drafts, i);

		if (count_values(draft) > count_values(fullest))
			fullest = draft;
		if (!is_mention(draft))
			g_ptr_array_add(kept, draft);
		else if (count_values(draft) && notes->len < MAX_LISTED_LINES)
			psim_text_add(notes,
				      "Line %u holds only part of a timing, and is passed over.",
				      draft->line);
	}
	if (!kept->len)
		g_ptr_array_add(kept, fullest);
	return kept;
}

static gboolean refuse_several(const GPtrArray *drafts, const char *name, GError **error)
{
	g_autoptr(GString) lines = g_string_new(NULL);

	for (guint i = 0; i < MIN(drafts->len, MAX_LISTED_LINES); i++) {
		const struct psim_draft *draft = g_ptr_array_index(drafts, i);
		const char *separator = i + 1 == drafts->len ? " and " : ", ";

		psim_text_append(lines, "%s%u", i ? separator : "", draft->line);
	}
	if (drafts->len > MAX_LISTED_LINES)
		psim_text_append(lines, " and %u more", drafts->len - MAX_LISTED_LINES);
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_TIMING,
		"%s: there are several different timings, on lines %s; keep only the one that counts",
		name, lines->str);
}

/* A post may repeat a timing, or give it in two formats; then the fullest stands for all. */
static gboolean choose(const GPtrArray *drafts, const char *name, struct candidate *chosen,
		       GError **error)
{
	*chosen = candidate_of(g_ptr_array_index(drafts, 0));
	for (guint i = 0; i < drafts->len; i++) {
		struct psim_draft *draft = g_ptr_array_index(drafts, i);

		psim_draft_check(draft);
		if (draft->error)
			return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING, "%s:%u: %s", name,
					      draft->error_line, draft->error);

		const struct candidate candidate = candidate_of(draft);

		if (!covers(chosen, &candidate))
			*chosen = candidate;
	}
	for (guint i = 0; i < drafts->len; i++) {
		const struct candidate candidate = candidate_of(g_ptr_array_index(drafts, i));

		if (!covers(chosen, &candidate))
			return refuse_several(drafts, name, error);
	}
	return TRUE;
}

static void fill(struct psim_config *config, const struct candidate *chosen)
{
	const struct psim_draft *draft = chosen->draft;

	config->dialect = draft->dialect;
	config->timing = timing_of(&chosen->typical);
	config->min = timing_of(&chosen->min);
	config->max = timing_of(&chosen->max);
	for (guint i = 0; i < draft->notes->len; i++)
		psim_text_add(config->notes, "%s", (char *)g_ptr_array_index(draft->notes, i));
	if (draft->dialect->caveat)
		psim_text_add(config->notes, "%s", draft->dialect->caveat);
}

static gboolean refuse_none(const char *name, GError **error)
{
	g_autoptr(GString) wanted = g_string_new(NULL);

	for (size_t i = 0; psim_dialect_at(i); i++)
		psim_text_append(wanted, "%s%s%s", i ? ", " : "",
				 psim_dialect_at(i + 1) ? "" : "or ",
				 psim_dialect_at(i)->description);
	return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING,
			      "%s: no timing found outside comments; give %s", name, wanted->str);
}

static gboolean check_draft_count(guint count, const char *name, GError **error)
{
	if (count == 0)
		return refuse_none(name, error);
	if (count > PSIM_MAX_DRAFTS)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING,
			"%s: there are more than %d timings; keep only the one that counts", name,
			PSIM_MAX_DRAFTS);
	return TRUE;
}

struct psim_config *psim_config_parse(const char *text, const char *name, GError **error)
{
	g_autoptr(psim_paste) paste = psim_paste_new(text);
	g_autoptr(GPtrArray) found = find_drafts(paste);

	if (!check_draft_count(found->len, name, error))
		return NULL;

	g_autoptr(psim_config) config = g_new0(struct psim_config, 1);

	config->notes = g_ptr_array_new_with_free_func(g_free);
	if (paste->is_diff)
		psim_text_add(config->notes,
			      "The text is a diff, and is read as it is after the change.");

	g_autoptr(GPtrArray) drafts = drop_mentions(found, config->notes);
	struct candidate chosen;

	if (!choose(drafts, name, &chosen, error))
		return NULL;
	fill(config, &chosen);
	return g_steal_pointer(&config);
}

struct psim_config *psim_config_load(const char *path, GError **error)
{
	g_autofree char *text = psim_text_load(path, error);

	return text ? psim_config_parse(text, path, error) : NULL;
}

void psim_config_free(struct psim_config *config)
{
	if (!config)
		return;
	g_ptr_array_unref(config->notes);
	g_free(config);
}

static const char *flag_meaning(enum psim_setting flag, int64_t value)
{
	if (flag == PSIM_SETTING_DRIVE_EDGE)
		return value == PSIM_DRIVE_RISING ? "drive on the rising edge"
						  : "drive on the falling edge";
	return value == PSIM_ACTIVE_LOW ? "active low" : "active high";
}

/* The flag as the format writes it. The formats that lack one all have # comments. */
static int64_t flag_to_print(struct psim_printout *out, const struct psim_dialect *dialect,
			     enum psim_setting flag, int64_t value)
{
	static const struct psim_timing usual = { .hsync = PSIM_ACTIVE_LOW,
						  .vsync = PSIM_ACTIVE_LOW,
						  .enab = PSIM_ACTIVE_HIGH,
						  .drive = PSIM_DRIVE_RISING };
	const char *what = psim_setting_description(flag);

	if (value && !dialect->keys[flag]) {
		psim_text_append(out->text, "# Set %s in the driver: %s.\n", what,
				 flag_meaning(flag, value));
		psim_text_add(out->notes, "This format cannot state %s; set it in the driver: %s.",
			      what, flag_meaning(flag, value));
	}
	if (!dialect->keys[flag] || (!value && !dialect->absent_flags_are_clear))
		return PSIM_UNSTATED;
	if (!value) {
		value = settings_of(&usual).of[flag];
		psim_text_add(out->notes, "The timing does not state %s; the usual is printed: %s.",
			      what, flag_meaning(flag, value));
	}
	return value != settings_of(&dialect->cleared).of[flag];
}

char *psim_config_print(const struct psim_timing *timing, const struct psim_dialect *dialect,
			const char *name, GPtrArray *notes)
{

	const struct settings settings = settings_of(timing);
	g_autofree char *label = g_strndup(name && *name ? name : "panel", MAX_NAME_LENGTH);
	struct psim_printout out = {
		.text = g_string_new(NULL),
		.notes = notes,
		.name = g_strcanon(label, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "._-", '_'),
	};

	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++)
		out.values[i] = !psim_setting_is_flag(i)
					? settings.of[i]
					: flag_to_print(&out, dialect, i, settings.of[i]);
	if (!out.values[PSIM_SETTING_CLOCK]) {
		out.values[PSIM_SETTING_CLOCK] = PSIM_UNSTATED;
		psim_text_add(notes, "The pixel clock is not known; fill it in before use.");
	}
	if (dialect->caveat)
		psim_text_add(notes, "%s", dialect->caveat);
	dialect->print(&out);
	return g_string_free(out.text, FALSE);
}
