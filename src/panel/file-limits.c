/* A panel file's rows. */
#include "panel/panel.h"

#include "base/keyfile.h"

static uint32_t allowed_terms(enum psim_row_id row)
{
	return (psim_row_has(row, PSIM_TRAIT_ON_LINE)
			? PSIM_BIT(PSIM_TERM_TH) | PSIM_BIT(PSIM_TERM_THP)
			: 0) |
	       (psim_row_has(row, PSIM_TRAIT_ON_VDD) ? PSIM_BIT(PSIM_TERM_VDD) : 0) |
	       (psim_row_has(row, PSIM_TRAIT_ON_VINB) ? PSIM_BIT(PSIM_TERM_VINB) : 0);
}

static gboolean read_bound(struct psim_keyfile *file, enum psim_row_id row, const char *key,
			   struct psim_bound *bound, GError **error)
{
	const struct psim_row_type *type = &psim_row_types[row];
	const char *text = psim_keyfile_text(file, type->id, key);
	g_autoptr(GError) cause = NULL;

	return !text || psim_bound_parse(text, type, allowed_terms(row), bound, &cause) ||
	       psim_keyfile_fail(file, type->id, key, error, "%s", cause->message);
}

static gboolean read_value(struct psim_keyfile *file, const struct psim_row_type *type,
			   const char *key, double *value, GError **error)
{
	const gboolean read =
		psim_keyfile_quantity(file, type->id, key, type->dimension, value, error);

	*value = psim_row_value(type, *value);
	return read;
}

/* The keys that only some rows take. */
static gboolean read_special(struct psim_keyfile *file, enum psim_row_id row,
			     struct psim_limit *limit, GError **error)
{
	limit->min_enab_low = limit->min;
	limit->max_enab_low = limit->max;
	if (psim_row_has(row, PSIM_TRAIT_ENAB_LOW_LIMITS))
		return read_bound(file, row, "min-enab-low", &limit->min_enab_low, error) &&
		       read_bound(file, row, "max-enab-low", &limit->max_enab_low, error);
	if (psim_row_has(row, PSIM_TRAIT_LEVELS))
		return read_bound(file, row, "low-max", &limit->low_max, error) &&
		       read_bound(file, row, "high-min", &limit->high_min, error) &&
		       read_bound(file, row, "high-max", &limit->high_max, error);
	return !psim_row_has(row, PSIM_TRAIT_ABSOLUTE_MAX) ||
	       read_value(file, &psim_row_types[row], "absolute-max", &limit->absolute_max, error);
}

static gboolean check_order(const struct psim_keyfile *file, enum psim_row_id row,
			    const struct psim_limit *limit, GError **error)
{
	static const double some_supply[PSIM_TERM_COUNT] = { NAN, NAN, 3.3, 3.3 };
	const double min = psim_bound_value(&limit->min, some_supply);
	const double max = psim_bound_value(&limit->max, some_supply);
	const struct {
		const char *low_key;
		const char *high_key;
		double low;
		double high;
	} pairs[] = {
		{ "min", "max", min, max },
		{ "min", "typ", min, limit->typ },
		{ "typ", "max", limit->typ, max },
		{ "max", "absolute-max", max, limit->absolute_max },
		{ "min-enab-low", "max-enab-low", psim_bound_value(&limit->min_enab_low, NULL),
		  psim_bound_value(&limit->max_enab_low, NULL) },
		{ "low-max", "high-min", psim_bound_value(&limit->low_max, some_supply),
		  psim_bound_value(&limit->high_min, some_supply) },
	};
	const char *id = psim_row_types[row].id;

	for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
		if (pairs[i].low > pairs[i].high)
			return psim_keyfile_fail(file, id, pairs[i].low_key, error,
						 "%s is above %s; correct one of them",
						 pairs[i].low_key, pairs[i].high_key);
	if (row == PSIM_ROW_CLOCK_FREQUENCY && (min < 0 || limit->typ <= 0 || max <= 0))
		return psim_keyfile_fail(file, id, NULL, error, "give frequencies above 0");
	return TRUE;
}

/* min-de, max-sync and the like, for the modes that the panel has. */
static gboolean read_by_mode(struct psim_panel *panel, enum psim_row_id row, GError **error)
{
	struct psim_limit *limit = &panel->limits[row];

	for (enum psim_input_mode mode = 0; mode < PSIM_INPUT_MODE_COUNT; mode++) {
		g_autofree char *min = g_strconcat("min-", psim_input_mode_names[mode], NULL);
		g_autofree char *max = g_strconcat("max-", psim_input_mode_names[mode], NULL);

		limit->mins[mode] = limit->min;
		limit->maxes[mode] = limit->max;
		if (!(panel->modes & PSIM_BIT(mode)) ||
		    psim_row_types[row].class != PSIM_CLASS_TIMING)
			continue;
		if (!read_bound(panel->file, row, min, &limit->mins[mode], error) ||
		    !read_bound(panel->file, row, max, &limit->maxes[mode], error))
			return FALSE;
		if (psim_bound_value(&limit->mins[mode], NULL) >
		    psim_bound_value(&limit->maxes[mode], NULL))
			return psim_keyfile_fail(
				panel->file, psim_row_types[row].id, NULL, error,
				"in mode %s its min is above its max; correct one of them",
				psim_input_mode_names[mode]);
	}
	return TRUE;
}

static gboolean read_limit(struct psim_keyfile *file, enum psim_row_id row,
			   struct psim_limit *limit, GError **error)
{
	const struct psim_row_type *type = &psim_row_types[row];
	const char *symbol = psim_keyfile_text(file, type->id, "symbol");
	const char *source = psim_keyfile_text(file, type->id, "source");

	limit->listed = psim_keyfile_peek(file, type->id, NULL) != NULL;
	limit->symbol = symbol ? symbol : "";
	limit->source = source ? source : "";
	return read_bound(file, row, "min", &limit->min, error) &&
	       read_bound(file, row, "max", &limit->max, error) &&
	       read_value(file, type, "typ", &limit->typ, error) &&
	       read_special(file, row, limit, error) && check_order(file, row, limit, error);
}

gboolean psim_panel_read_limits(struct psim_panel *panel, GError **error)
{
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++) {
		struct psim_limit *limit = &panel->limits[row];

		*limit = (struct psim_limit){
			.symbol = "", .source = "", .typ = NAN, .absolute_max = NAN
		};
		limit->min = limit->max = limit->min_enab_low = limit->max_enab_low = PSIM_NO_BOUND;
		limit->low_max = limit->high_min = limit->high_max = PSIM_NO_BOUND;
		if (psim_row_types[row].class == PSIM_CLASS_OWN)
			limit->max.constant = 0;
		else if (!read_limit(panel->file, row, limit, error))
			return FALSE;
		if (!read_by_mode(panel, row, error))
			return FALSE;
	}
	return TRUE;
}
