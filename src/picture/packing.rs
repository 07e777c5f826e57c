//! A packing in its strip, or a schedule as a machine chart.

use peakpack_model::{Decimal, Goal, Placement, Problem, RectangleInstance};

use super::axis::Axis;
use super::canvas::Canvas;
use super::caption::{Caption, box_colours, box_legend};
use super::frame::Frame;
use super::scales::with_unit;
use super::scene::Scene;

/// More borders than this would hide the items.
const MOST_BORDERS: u64 = 100;

/// A strip stands upright and to scale where it can. A machine chart has time running to the right.
/// Each item has its name, and what is written on it. The `clusters` lie side by side, each as wide as `band`.
pub(super) fn draw(
    instance: &RectangleInstance,
    (clusters, band): (u64, f64),
    placements: &[Placement],
    names: &[[String; 2]],
    title: &str,
    frame: Frame,
    &Caption { boxes, scales, lower_bound, .. }: &Caption,
) -> Scene {
    let problem = instance.settings().problem;
    let (is_schedule, is_chart) = (problem != Problem::Strip, !frame.is_upright);
    let by_cluster = |name: &str| if clusters > 1 { format!("{name}, by cluster") } else { name.into() };
    let machines = |pixels| Axis::new(&by_cluster("machines"), frame.width, pixels).whole();
    let in_cluster = |cluster: Option<u64>, (from, to): (f64, f64)| {
        let offset = cluster.unwrap_or(0) as f64 * band;
        (offset + from, offset + to)
    };
    let (across, up) = frame.upright();
    let (across, up) = match (is_chart, is_schedule) {
        (true, _) => (scales.time_axis(scales.units[1], frame.top, frame.side()), machines(frame.side() * 0.6)),
        (false, true) => (machines(across), scales.time_axis(scales.units[1], frame.top, up)),
        (false, false) => (
            Axis::new(&with_unit(&by_cluster("x"), scales.units[0]), frame.width, across),
            Axis::new(&with_unit("y", scales.units[1]), frame.top, up),
        ),
    };
    let mut canvas = Canvas::new(title, across, up, 0.0);
    let colours = box_colours(boxes, placements.len());
    let takes_room =
        |own: &Placement| own.height != 0.into() && (own.width != 0.into() || problem == Problem::Resource);
    for (index, placement) in placements.iter().enumerate().filter(|(_, placement)| takes_room(placement)) {
        let span = |start: Option<Decimal>, length: Decimal| {
            let start = start.unwrap_or_default().to_f64();
            (start, start + length.to_f64())
        };
        let (along, across) = (span(placement.y, placement.height), span(placement.x, placement.width));
        let scattered = placement.machines.as_ref().filter(|_| instance.task().goal == Goal::Makespan);
        let spans = scattered
            .map_or(vec![across], |ranges| ranges.iter().map(|(from, to)| (from.to_f64(), to.to_f64())).collect());
        let tip = format!("{}: {} × {}", names[index][0], placement.width, placement.height);
        for across in spans.into_iter().map(|span| in_cluster(placement.cluster, span)) {
            let (x, y) = if is_chart { (along, across) } else { (across, along) };
            canvas.item(x, y, colours[index], &tip);
            canvas.label(x, y, &names[index][1]);
        }
    }
    for own in boxes.iter().filter(|_| instance.task().goal == Goal::Height) {
        let [across, along] = [(own.x, own.width), (own.y, own.height)]
            .map(|(start, length)| (start.to_f64(), start.to_f64() + length.to_f64()));
        let across = in_cluster(own.cluster, across);
        if is_chart { canvas.outline_box(along, across, own.kind) } else { canvas.outline_box(across, along, own.kind) }
    }
    for cluster in (1..clusters).filter(|_| clusters <= MOST_BORDERS) {
        canvas.border(cluster as f64 * band, !is_chart, "border between clusters");
    }
    canvas.legend(&box_legend(boxes));
    if let Some(bound) = lower_bound {
        canvas.bound(bound.to_f64(), is_chart);
    }
    canvas.finish()
}
