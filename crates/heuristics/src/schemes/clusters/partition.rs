//! The 2-approximation for several clusters.
//!
//! Source: Theorem 8.1 of the thesis, and Jansen and Rau, "Linear time algorithms for multiple cluster scheduling and
//! multiple strip packing".
//! Guarantee: makespan ≤ 2·OPT, which is the best possible unless P = NP. One resource needs N ≥ 3.
//! Idea: schedule all jobs on one cluster but for one row, and cut that by Lemma 8.5, or for N = 2 by Lemma 8.6. Any
//! schedule will do that is low enough (§8.2.3), so `aeptas` runs only if that of a fast algorithm is not.

use peakpack_core::fast::cuts::{self, TwoParts};
use peakpack_core::fast::{list, shelves, steinberg};
use peakpack_core::outcome::{BoxedPacking, ItemBox, Promise};
use peakpack_core::rational::exact;
use peakpack_core::settings::Settings;
use peakpack_model::{ClusterTask, Size};

use super::aeptas;
use crate::schemes::input::SchemeInput;
use crate::schemes::ladder::Scheme;
use crate::schemes::resource::aptas::FIRST_DELTA;

/// For N = 2, the row may take the width divided by this, and ε is 1 over it.
const SIXTHS: u64 = 6;

pub fn cluster_partition(_: &ClusterTask, _: &Settings) -> Scheme {
    Scheme { promise: Promise::new(2, 1, 0.into()), first_delta: FIRST_DELTA, refines_to: None, build }
}

fn build(input: &SchemeInput) -> Option<BoxedPacking> {
    let (task, clusters) = (input.clusters(), input.clusters().clusters);
    let within_twice = |jobs: &[Size]| match task.is_geometric {
        true => steinberg::steinberg(task.width, jobs, input.stop),
        false => Ok(list::list(task.width, jobs)),
    };
    let fast = BoxedPacking { guess: input.lower, classes: vec![("all", task.jobs.len())], ..BoxedPacking::default() };
    if clusters == 1 {
        let whole = ItemBox::around("repacked", 0, 0, within_twice(&task.jobs).ok()?.into_iter().enumerate().collect());
        return Some(BoxedPacking { boxes: vec![whole], case: Some("one-cluster"), ..fast });
    }
    // The main part may be 1 + ε times as high as N optima.
    let (row_width, ratio) = match clusters {
        2 => (task.width / SIXTHS, exact(SIXTHS + 1) / exact(SIXTHS)),
        _ => (task.width, exact(clusters + clusters / 3) / exact(clusters)),
    };
    let aim = Promise { ratio, additive: 0 };
    let layout = match task.is_geometric {
        true => shelves::ffdh(task.width, &task.jobs),
        false => list::in_order(task, &Vec::from_iter(0..task.jobs.len())),
    };
    let (mut built, mut parts) = (fast, TwoParts::of(task, &layout, row_width));
    drop(layout);
    if u128::from(parts.height) > aim.limit(Size::new(clusters, input.lower).area())
        && let Some(by_scheme) = aeptas::on_one_cluster(input, &aim)
    {
        (parts, built) = (TwoParts::of(task, &by_scheme.layout(), row_width), by_scheme);
    }
    let (boxes, case) = match clusters {
        2 => cuts::for_two_clusters(task, parts, within_twice).ok()?,
        _ => (cuts::for_ratio_two(task, parts), ["3i", "3i+1", "3i+2"][(clusters % 3) as usize]),
    };
    Some(BoxedPacking { boxes, case: Some(case), ..built })
}
