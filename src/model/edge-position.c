#include "model/edge-position.h"

#include <math.h>

/* The ways in which one change may have been latched, against another. */
struct order {
	gboolean before;
	gboolean with;
	gboolean after;
};

static struct order order_of(const struct psim_edge_uncertainty *uncertainty,
			     const struct psim_edge_position *position,
			     const struct psim_edge_position *other)
{
	const double ticks = (double)(position->tick - other->tick);
	const int64_t clocks = position->latch - other->latch;
	const int64_t doubt =
		MIN(position->doubtful + other->doubtful, uncertainty->skewed ? 2 : 1);
	/* Whatever CK did, the later change on the wire is not latched first. */
	struct order order = {
		.before = (ticks < uncertainty->resolution_ticks),
		.with = ticks == 0 ||
			fabs(ticks) < uncertainty->clock_ticks + uncertainty->resolution_ticks,
		.after = (ticks > -uncertainty->resolution_ticks),
	};

	if (uncertainty->clocked) {
		order.before &= clocks < doubt;
		order.with = ABS(clocks) <= doubt;
		order.after &= clocks > -doubt;
	}
	return order;
}

struct psim_line_offset psim_line_offset_of(const struct psim_edge_uncertainty *uncertainty,
					    const struct psim_edge_position *position,
					    const struct psim_edge_position *start,
					    const struct psim_edge_position *end)
{
	const struct order to_start = start->seen ? order_of(uncertainty, position, start)
						  : (struct order){ .after = TRUE };
	/* Where the capture stops, a line may have been about to start. */
	const struct order to_end = order_of(uncertainty, position, end);
	const int64_t since_ticks = position->tick - start->tick;
	const int64_t until_ticks = end->tick - position->tick;
	const gboolean late = !start->seen || (end->seen && until_ticks < since_ticks);

	return (struct psim_line_offset){
		.line_doubtful = to_start.before || to_end.with,
		.next_doubtful = (to_start.after && to_start.with) || to_end.after,
		.near_end = to_end.with,
		.offset_ticks = late ? -until_ticks : since_ticks,
		.slack_ticks = uncertainty->clocked ? 0
						    : 2 * uncertainty->resolution_ticks +
							      uncertainty->clock_ticks / 2,
	};
}
