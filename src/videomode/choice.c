/* The choice among the timings in a text. */
#include "videomode/dialect.h"

#include <string.h>

#define MAX_LISTED 24

/* A timing as one number for each setting. Flags hold the values of their enums, 0 to 2. */
struct settings {
	int64_t of[PSIM_SETTING_COUNT];
};

/* With no --select, only the drafts of the first kind that the text has are read. */
enum standing {
	OWN,
	INCLUDED,
	MENTIONED,
	SPARE,
};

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
	struct candidate candidate = { .draft = draft };

	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++) {
		const int64_t cleared = psim_timing_setting(&draft->dialect->cleared, i);
		const int64_t opposite = PSIM_ACTIVE_LOW + PSIM_ACTIVE_HIGH - cleared;
		struct psim_value value = draft->values[i];

		if (psim_setting_is_flag(i)) {
			value.typical = value.typical ? opposite : cleared;
			value.typical = value.line ? value.typical
						   : psim_timing_setting(&draft->defaults, i);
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

static enum standing standing_of(const struct psim_draft *draft)
{
	if (draft->is_spare)
		return SPARE;
	if (draft->may_be_prose && !psim_draft_is_complete(draft))
		return MENTIONED;
	return draft->line >> PSIM_LINE_BITS ? INCLUDED : OWN;
}

/* Several dialects share their porches' names, so one whose mark is in the text goes first. */
static size_t weight_of(const struct psim_draft *draft)
{
	size_t weight = draft->dialect->mark ? 2 : 0;

	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++)
		weight += draft->values[setting].line > 0;
	return weight;
}

static char *size_of(const struct psim_draft *draft)
{
	return g_strdup_printf("%" PRId64 "x%" PRId64, draft->values[PSIM_SETTING_HACTIVE].typical,
			       draft->values[PSIM_SETTING_VACTIVE].typical);
}

static gboolean is_called(const struct psim_draft *draft, const char *select)
{
	g_autofree char *size = size_of(draft);
	g_autofree char *names = g_strdup_printf("%s%s\n%s\n", draft->names->str, size,
						 psim_code_line(draft->code, draft->line).text);

	return psim_names_have(names, select, strlen(select));
}

/* The drafts that are meant as timings; with none, the one that comes nearest. */
static GPtrArray *narrow(const GPtrArray *drafts, const char *select)
{
	GPtrArray *kept = g_ptr_array_new();
	enum standing best = SPARE;

	for (guint i = 0; i < drafts->len; i++) {
		struct psim_draft *draft = drafts->pdata[i];
		const enum standing standing =
			select && standing_of(draft) != MENTIONED ? OWN : standing_of(draft);

		if (standing > best || (select && !is_called(draft, select)))
			continue;
		if (standing < best ||
		    (best == MENTIONED && weight_of(draft) > weight_of(kept->pdata[0])))
			g_ptr_array_set_size(kept, 0);
		best = standing;
		if (best != MENTIONED || !kept->len)
			g_ptr_array_add(kept, draft);
	}
	return kept;
}

static gboolean refuse_choice(const GPtrArray *drafts, const char *name, const char *cause,
			      GError **error)
{
	g_autoptr(GString) list = g_string_new(NULL);

	for (guint i = 0; i < MIN(drafts->len, MAX_LISTED); i++) {
		const struct psim_draft *draft = drafts->pdata[i];
		const int length = (int)strcspn(draft->names->str, "\n");
		g_autofree char *size = size_of(draft);

		psim_text_append(list, "%s%.*s%s%s on line %s", i ? "; " : "", length,
				 draft->names->str, length ? " " : "", size,
				 psim_code_line(draft->code, draft->line).text);
	}
	if (drafts->len > MAX_LISTED)
		psim_text_append(list, "; and %u more", drafts->len - MAX_LISTED);
	return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING,
			      "%s: %s; give --select the name, size or line of one: %s", name,
			      cause, list->str);
}

/* A post may repeat a timing, or give it in two formats; then the fullest stands for all. */
static gboolean choose(const GPtrArray *drafts, const char *name, struct candidate *chosen,
		       GError **error)
{
	const struct psim_draft *first = drafts->pdata[0];
	guint faulty = 0;
	guint covered = 0;

	for (guint i = 0; i < drafts->len; i++) {
		struct psim_draft *draft = drafts->pdata[i];

		psim_draft_check(draft);
		faulty += draft->error != NULL;

		const struct candidate candidate = candidate_of(draft);

		if (i == 0 || !covers(chosen, &candidate))
			*chosen = candidate;
	}
	if (faulty == drafts->len)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING, "%s:%u: %s",
			(char *)first->code->paths->pdata[first->error_line >> PSIM_LINE_BITS],
			first->error_line % (1U << PSIM_LINE_BITS), first->error);
	for (guint i = 0; i < drafts->len; i++) {
		const struct candidate candidate = candidate_of(drafts->pdata[i]);

		covered += covers(chosen, &candidate) != FALSE;
	}
	return (!faulty && covered == drafts->len) ||
	       refuse_choice(drafts, name, "there are several different timings", error);
}

static void note_others(const GPtrArray *drafts, const struct psim_draft *chosen, GPtrArray *notes)
{
	for (guint i = 0; i < drafts->len && notes->len < PSIM_MAX_NOTES; i++) {
		const struct psim_draft *draft = drafts->pdata[i];
		const struct psim_label line = psim_code_line(draft->code, draft->line);

		if (standing_of(draft) == MENTIONED && draft->dialect == chosen->dialect &&
		    weight_of(draft))
			psim_text_add(notes,
				      "Line %s holds only part of a timing, and is passed over.",
				      line.text);
		else if (standing_of(draft) == INCLUDED &&
			 (draft == chosen || standing_of(chosen) == OWN))
			psim_text_add(notes, "The timing on line %s is %s.", line.text,
				      draft == chosen ? "read" : "passed over");
	}
}

static void add_all(GPtrArray *list, const GPtrArray *texts, guint first)
{
	for (guint i = first; i < texts->len; i++)
		psim_text_add(list, "%s", (char *)texts->pdata[i]);
}

struct psim_config *psim_search_choose(const struct psim_search *search, const char *select,
				       GError **error)
{
	const char *name = search->code->paths->pdata[0];
	g_autoptr(GPtrArray) kept = narrow(search->drafts, select);
	struct candidate chosen = { 0 };

	if (!kept->len) {
		g_autoptr(GPtrArray) all = narrow(search->drafts, NULL);
		g_autofree char *cause = g_strdup_printf("no timing is called \"%s\"", select);

		refuse_choice(all, name, cause, error);
	}
	if (!kept->len || !choose(kept, name, &chosen, error))
		return NULL;

	const struct psim_draft *draft = chosen.draft;
	struct psim_config *config = g_new0(struct psim_config, 1);

	config->dialect = draft->dialect;
	config->timing = timing_of(&chosen.typical);
	config->min = timing_of(&chosen.min);
	config->max = timing_of(&chosen.max);
	config->colour_bits = draft->colour_bits;
	config->notes = g_ptr_array_new_with_free_func(g_free);
	config->headers = g_ptr_array_new_with_free_func(g_free);
	if (search->paste->is_diff)
		psim_text_add(config->notes,
			      "The text is a diff, and is read as it is after the change.");
	note_others(search->drafts, draft, config->notes);
	add_all(config->notes, draft->code->notes, 0);
	add_all(config->notes, draft->notes, 0);
	add_all(config->headers, search->code->paths, 1);
	if (draft->dialect->caveat)
		psim_text_add(config->notes, "%s", draft->dialect->caveat);
	return config;
}
