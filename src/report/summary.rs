//! A plan in a few lines, for a terminal.

use super::digest;
use super::markup::gap;
use crate::diagnostic::{counted, printable};
use crate::geometry::pose;
use crate::plan::{MoveRole, Order, Plan};

/// How many of the welds left out are named.
const MOST_NAMED: usize = 12;

impl Plan {
    /// The welds, times, clearance and placing, in a few lines. The wording may change: programs
    /// should read [`Plan::to_json`].
    pub fn summary(&self) -> String {
        let rows = [
            ("left out", self.left_out()),
            ("cycle time", Some(self.times())),
            ("order", Some(self.savings())),
            ("order rules", self.cost_of_rules()),
            ("transitions", Some(self.transitions())),
            ("clearance", Some(self.least_gap())),
            ("plate", Some(self.placing())),
        ];
        let (welds, kinds) = (counted(self.weld_count(), "weld"), digest::tally(self));
        let title =
            format!("{}: {welds} ({kinds}), on the {}", self.part.source, self.cell.robot.name);
        let rows =
            rows.into_iter().filter_map(|(label, text)| Some(format!("  {label:<13}{}", text?)));
        [title].into_iter().chain(rows).map(|line| printable(&line)).collect::<Vec<_>>().join("\n")
    }

    fn left_out(&self) -> Option<String> {
        let ids: Vec<String> = self.skipped_ids().into_iter().map(ToString::to_string).collect();
        let named = ids[..ids.len().min(MOST_NAMED)].join(", ");
        let more = if ids.len() > MOST_NAMED { " and more, all in plan.json" } else { "" };
        let count = counted(ids.len(), "weld");
        (!ids.is_empty()).then(|| format!("{count} that cannot be made: {named}{more}"))
    }

    fn times(&self) -> String {
        let wait_s: f64 = self.moves.iter().map(|step| step.wait_s).sum();
        let waits = if wait_s >= 0.05 {
            format!(" and {wait_s:.1} s waiting to cool")
        } else {
            String::new()
        };
        format!(
            "{:.1} s, of which {:.1} s travel{waits}",
            self.cycle_time_s(),
            self.travel_time_s()
        )
    }

    /// The other orders know no rules, so the plan too is taken without them.
    fn savings(&self) -> String {
        let own_s = self.comparison.without_rules_s.unwrap_or(self.cycle_time_s());
        let against = |other_s: f64, other: &str| match other_s - own_s {
            saved_s if saved_s.abs() < 0.05 => format!("as quick as {other}"),
            saved_s if saved_s > 0.0 => format!("{saved_s:.1} s quicker than {other}"),
            saved_s => format!("{:.1} s slower than {other}", -saved_s),
        };
        let drawn = against(self.comparison.drawn_s, "the drawn order");
        let savings = match (self.order, self.comparison.shortest_path_s) {
            (Order::Drawn, _) => "as drawn".to_owned(),
            (Order::Distance, _) => format!("the shortest path, {drawn}"),
            (Order::Sweep, _) => format!("row by row, {drawn}"),
            (Order::Time, Some(other_s)) => {
                format!("{drawn}, {}", against(other_s, "the shortest path"))
            }
            (Order::Time, None) => drawn,
        };
        let has_rules = self.comparison.without_rules_s.is_some() && self.order != Order::Drawn;
        if has_rules { format!("without the rules, {savings}") } else { savings }
    }

    fn cost_of_rules(&self) -> Option<String> {
        let free_s = self.comparison.without_rules_s?;
        Some(match self.cycle_time_s() - free_s {
            cost_s if cost_s < 0.05 => "cost no time".to_owned(),
            cost_s => {
                format!("cost {cost_s:.1} s, or {:.1} % more than without", 100.0 * cost_s / free_s)
            }
        })
    }

    fn transitions(&self) -> String {
        match self.moves.iter().filter(|step| step.role == MoveRole::Transition).count() {
            0 => "none needed".to_owned(),
            points => counted(points, "point"),
        }
    }

    fn least_gap(&self) -> String {
        let closest = &self.closest;
        format!(
            "at least {}, between {} and {}",
            gap(closest.gap_mm),
            closest.body,
            closest.obstacle
        )
    }

    /// As the cell file would have it, to be copied there.
    fn placing(&self) -> String {
        let rounded = |number: f64| ((number * 1e3).round() / 1e3 + 0.0).to_string();
        let frame = pose::to_xyz_rpy(&self.plate_in_base).map(rounded).join(", ");
        match self.cell.plate.in_base {
            Some(_) => format!("at the cell's frame = [{frame}]"),
            None => format!("placed by weldpath at frame = [{frame}]"),
        }
    }
}
