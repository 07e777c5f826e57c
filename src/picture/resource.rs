//! How much of the resource a schedule uses over time.

use peakpack_model::{ClusterInstance, Profile, Spot};

use super::axis::Axis;
use super::canvas::Canvas;
use super::frame::Frame;
use super::scales::{Scales, with_unit};
use super::scene::{Figure, INK, PALETTE, Paint, Scene};

/// Each cluster has a band as high as its resource. The plot lies as the machine chart beside it does.
pub(super) fn draw(instance: &ClusterInstance, layout: &[Spot], title: &str, frame: Frame, scales: Scales) -> Scene {
    let (task, units) = (instance.task(), instance.sizes().units());
    let (size, members) = (units.x(task.width).to_f64(), task.by_cluster(layout));
    let bands = members.len().max(1);
    let name = with_unit(if bands > 1 { "resource, by cluster" } else { "resource" }, scales.units[0]);
    let time = scales.time_axis(scales.units[1], frame.top, frame.side() * 0.6);
    let mut canvas = Canvas::new(title, time, Axis::new(&name, size * bands as f64, frame.side() * 0.6), 0.0);
    for (band, jobs) in members.iter().enumerate() {
        let floor = size * band as f64;
        let profile = Profile::of_layout(&Vec::from_iter(jobs.iter().map(|&job| layout[job].transposed())));
        let mut corners = vec![(0.0, floor)];
        for step in profile.steps() {
            let level = floor + units.x(step.load).to_f64();
            corners.extend([step.start, step.end].map(|time| (units.y(time).to_f64(), level)));
        }
        corners.extend(corners.last().map(|last| (last.0, floor)));
        let paint = Paint { stroke: Some((INK, 0.8)), class: Some("load"), ..Paint::area(PALETTE[0]) };
        canvas.add(Figure::Polygon(canvas.pixels(corners)), paint, "resource in use");
        canvas.border(floor + size, false, "size of the resource");
    }
    canvas.finish()
}
