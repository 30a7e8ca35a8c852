#include "check/signoff/signoff.h"

#include "base/text.h"
#include "check/assumptions.h"

#include <string.h>

static const GPtrArray *sentences_of(const struct psim_result *result, gboolean assumptions)
{
	return assumptions ? result->assumptions : result->notes;
}

static gboolean has(const GPtrArray *sentences, const char *sentence)
{
	return g_ptr_array_find_with_equal_func((GPtrArray *)sentences, sentence, g_str_equal,
						NULL);
}

/* What only one capture says stands under its name. */
static void gather_sentences(struct psim_result *result, gboolean assumptions)
{
	GPtrArray *all = assumptions ? result->assumptions : result->notes;

	PSIM_EACH_CAPTURE (part, result) {
		const GPtrArray *own = sentences_of(part, assumptions);

		for (unsigned int i = 0; i < own->len; i++) {
			unsigned int count = 0;

			PSIM_EACH_CAPTURE (other, result)
				count += (unsigned int)has(sentences_of(other, assumptions),
							   own->pdata[i]);
			if (count == 1)
				psim_text_add(all, "%s: %s", part->capture->path,
					      (const char *)own->pdata[i]);
			else if (!has(all, own->pdata[i]))
				psim_text_add(all, "%s", (const char *)own->pdata[i]);
		}
	}
}

static gboolean is_repeated(const struct psim_result *result, const struct psim_finding *finding)
{
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *earlier =
			&g_array_index(result->findings, struct psim_finding, i);

		if (earlier->id == finding->id && earlier->waived == finding->waived &&
		    earlier->is_fault == finding->is_fault &&
		    strcmp(earlier->remedy, finding->remedy) == 0 &&
		    g_str_has_suffix(earlier->evidence, finding->evidence))
			return TRUE;
	}
	return FALSE;
}

void psim_signoff_gather_remarks(struct psim_result *result)
{
	const uint64_t troubled = psim_result_rows_with(result, PSIM_FAIL) |
				  psim_result_rows_with(result, PSIM_INCONCLUSIVE);

	PSIM_EACH_CAPTURE (part, result) {
		for (unsigned int i = 0; i < part->findings->len; i++) {
			struct psim_finding finding =
				g_array_index(part->findings, struct psim_finding, i);

			/* Its rate is for rows that are settled too. What is still to do has the
			 * right one. */
			if ((finding.rows & ~troubled) && !part->activity->aliasing &&
			    strcmp(finding.id, "undersampled") == 0)
				continue;
			/* Another capture has settled all that it was about. */
			if ((finding.rows && !(finding.rows & troubled) && !finding.is_fault) ||
			    is_repeated(result, &finding))
				continue;
			finding.rows &= troubled;
			finding.evidence = psim_text_printf("In %s: %s", part->capture->path,
							    finding.evidence);
			finding.remedy = g_strdup(finding.remedy);
			g_array_append_val(result->findings, finding);
		}
		for (unsigned int i = 0; i < part->inputs->len; i++)
			psim_text_add(result->inputs, "%s", (const char *)part->inputs->pdata[i]);
	}
	gather_sentences(result, FALSE);
	gather_sentences(result, TRUE);
}

/* A pass stands while every capture that proves something does, and a fail while any one does. */
void psim_signoff_state_skew(struct psim_result *result)
{
	const gboolean fails = result->verdict == PSIM_FAIL;
	const struct psim_result *least = NULL;
	double *survives_s = &result->check->survives_skew_s;

	PSIM_EACH_CAPTURE (part, result) {
		if (!(part->bus.probed & PSIM_CK) || !(psim_bus_doubt_ticks(&part->bus) > 0))
			continue;
		if (!least || psim_tick_seconds(part->bus.tick, part->bus.skew_ticks) <
				      psim_tick_seconds(least->bus.tick, least->bus.skew_ticks))
			least = part;
		if (fails && part->verdict == PSIM_FAIL)
			*survives_s = fmax(*survives_s, part->check->survives_skew_s);
		if (result->verdict == PSIM_PASS)
			*survives_s = fmin(
				*survives_s,
				part->verdict == PSIM_PASS
					? part->check->survives_skew_s
					: psim_tick_seconds(part->bus.tick, part->bus.skew_ticks));
	}
	if (least && (!fails || !isnan(*survives_s)))
		psim_assumptions_list_skew(result, &least->bus);
}
