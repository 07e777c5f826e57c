//! Runs the guided rungs of a scheme on clusters, for the tests of those schemes.

use peakpack_core::control::{Control, Stop};
use peakpack_core::settings::Settings;
use peakpack_model::ClusterTask;
use peakpack_testkit::clusters::checked_value;

use crate::schemes::caps::Caps;
use crate::schemes::ladder::{Climb, Scheme};

type Named = fn(&ClusterTask, &Settings) -> Scheme;

pub(in crate::schemes) struct GuidedRun {
    /// Whether the answer is certified without the additive term.
    pub(in crate::schemes) is_good: bool,
    pub(in crate::schemes) case: Option<&'static str>,
    /// The kind of each box.
    pub(in crate::schemes) kinds: Vec<&'static str>,
    pub(in crate::schemes) lp_columns: u64,
}

pub(in crate::schemes) fn guided(
    scheme: Named,
    task: &ClusterTask,
    epsilon: &str,
    adjust: fn(Caps) -> Caps,
) -> GuidedRun {
    let control = Control::new(Settings { epsilon: epsilon.parse().unwrap(), ..Settings::default() }, Stop::never());
    let (scheme, one) = (scheme(task, &control.settings), task.as_one_cluster());
    let mut climb = Climb::on_clusters(&scheme, &one, task, &control);
    climb.guided_rungs(adjust);
    let best = climb.best.as_ref().unwrap();
    assert_eq!(checked_value(task, &best.built.layout()), best.value);
    GuidedRun {
        is_good: climb.is_enough(),
        case: best.built.case,
        kinds: best.built.boxes.iter().map(|own| own.kind).collect(),
        lp_columns: best.built.effort.lp_columns,
    }
}

#[track_caller]
pub(in crate::schemes) fn assert_needs_lp(scheme: Named, task: &ClusterTask, epsilon: &str) {
    let verdicts = [|caps| caps, super::without_lps].map(|adjust| guided(scheme, task, epsilon, adjust).is_good);
    assert_eq!(verdicts, [true, false], "{:?}", task.with_jobs([]));
}
