#include "model/mark.h"

#include <math.h>

/* The ways in which one change may have been latched, against another. */
struct order {
	gboolean before;
	gboolean with;
	gboolean after;
};

static struct order order_of(const struct psim_sight *sight, const struct psim_mark *mark,
			     const struct psim_mark *other)
{
	const double ticks = (double)(mark->tick - other->tick);
	const int64_t clocks = mark->latch - other->latch;
	const int64_t doubt = mark->doubtful || other->doubtful;
	/* Whatever CK did, the later change on the wire is not latched first. */
	struct order order = {
		.before = (ticks < sight->resolution_ticks),
		.with = ticks == 0 || fabs(ticks) < sight->clock_ticks + sight->resolution_ticks,
		.after = (ticks > -sight->resolution_ticks),
	};

	if (sight->clocked) {
		order.before &= clocks < doubt;
		order.with = ABS(clocks) <= doubt;
		order.after &= clocks > -doubt;
	} else if (ticks == 0) {
		/* Lines are then counted from the edges themselves, and these two are one. */
		order.before = order.after = FALSE;
	}
	return order;
}

struct psim_seat psim_seat_of(const struct psim_sight *sight, const struct psim_mark *mark,
			      const struct psim_mark *start, const struct psim_mark *end)
{
	const struct order to_start =
		start->seen ? order_of(sight, mark, start) : (struct order){ .after = TRUE };
	/* Where the capture stops, a line may have been about to start. */
	const struct order to_end = order_of(sight, mark, end);
	const int64_t since_ticks = mark->tick - start->tick;
	const int64_t until_ticks = end->tick - mark->tick;
	const gboolean late = !start->seen || (end->seen && until_ticks < since_ticks);

	return (struct psim_seat){
		.line_doubtful = to_start.before || to_end.with,
		.next_doubtful = (to_start.after && to_start.with) || to_end.after,
		.near_end = to_end.with,
		.offset_ticks = late ? -until_ticks : since_ticks,
		.slack_ticks =
			sight->clocked ? 0 : 2 * sight->resolution_ticks + sight->clock_ticks / 2,
	};
}
