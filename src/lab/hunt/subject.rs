//! The algorithm that a hunt is after, and the instances that it takes.

use peakpack_core::control::{Control, Stop};
use peakpack_core::error::{Error, Result};
use peakpack_core::settings::ItemOrder;
use peakpack_model::{Goal, Instance, InstanceSpec, Item, ItemSpec, Placement, Problem, Size, Spot, Task, Value};

use super::decision::Decider;
use super::find::{Find, Record};
use super::settings::{Hunt, Quarry, Shape};
use crate::common::options::Options;
use crate::lab::external::{External, ExternalFailure, checked_answer};
use crate::solve::catalog::Algorithm;
use crate::solve::{adopt, catalog, solve};

/// One run gets the hunt's time divided by this.
const RUN_TIME_DIVISOR: u32 = 4;

#[derive(Clone, Copy)]
enum Kind<'a> {
    BuiltIn(&'static Algorithm),
    External(&'a dyn External),
}

pub(super) struct Subject<'a> {
    pub(super) hunt: &'a Hunt,
    kind: Kind<'a>,
    problem: Problem,
    pub(super) shape: Shape,
    /// For one run.
    options: Options,
    pub(super) record: &'a Record<'a>,
}

pub(super) struct Answer {
    pub(super) value: f64,
    /// The checked answer of an external algorithm, which may be slow and need not repeat itself.
    external: Option<(Vec<Placement>, Value)>,
}

/// An objective of `task` as a number.
pub(super) fn number(task: &Task, scaled: u128) -> f64 {
    if let Goal::Cost(power) = task.goal { power.to_f64(scaled) } else { scaled as f64 }
}

impl<'a> Subject<'a> {
    pub(super) fn new(hunt: &'a Hunt, record: &'a Record<'a>) -> Result<Self> {
        let kind = match &hunt.quarry {
            Quarry::Algorithm(name) => Kind::BuiltIn(catalog::find(name)?),
            Quarry::External(external) => Kind::External(external.as_ref()),
            Quarry::Gap(_) => unreachable!("a gap has no subject"),
        };
        let (problem, [width, height]) = (hunt.posed_problem()?, hunt.limits());
        if hunt.windows == Some(true) && problem != Problem::Demand {
            return Err(Error::input(format_args!(
                "windows belong to the demand problem, and {problem} cannot honour them"
            )));
        }
        // The costliest instance within the limits settles the goal, and shows that no cost overflows.
        let largest = InstanceSpec::new(problem, width, [ItemSpec::new(width, height).copies(hunt.items as u64)]);
        let mut shape = hunt.shape(hunt.posed(problem, largest)?.sizes().task().goal);
        let mut options =
            Options { threads: Some(1), iteration_limit: Some(4), start: None, at_most: None, ..hunt.options.clone() };
        if let Kind::BuiltIn(algorithm) = kind {
            options.algorithm = algorithm.name.into();
            shape = fitted(shape, algorithm, problem, hunt.windows)?;
        }
        Ok(Self { hunt, kind, problem, shape, options, record })
    }

    pub(super) fn is_external(&self) -> bool {
        matches!(self.kind, Kind::External(_))
    }

    /// Whether it is none of the built-in searches and schemes.
    pub(super) fn is_quick(&self) -> bool {
        !matches!(self.kind, Kind::BuiltIn(algorithm) if !algorithm.keeps_units())
    }

    /// A lower bound on the optimum. The search for the best order ends once it is near that, so it gets the optimum.
    pub(super) fn floor(&self, task: &Task, control: &Control) -> Result<u128> {
        let (mut floor, decider) = (self.shape.simple_bound(task), Decider::for_shape(control, self.shape));
        while self.options.order == Some(ItemOrder::Best) && decider.layout_within(task, floor as u64)?.is_none() {
            floor += 1;
        }
        Ok(floor)
    }

    /// For runs that end at `stop`.
    pub(super) fn control(&self, stop: &Stop) -> Control<'static> {
        Control { stop: stop.clone(), ..self.options.control() }
    }

    /// Why the preconditions rule out `task`, if they do.
    pub(super) fn admit(&self, task: &Task) -> Result<()> {
        if let Kind::BuiltIn(algorithm) = self.kind {
            admit(algorithm, self.problem, &self.shape, task)
        } else {
            Ok(())
        }
    }

    pub(super) fn accepts(&self, task: &Task) -> bool {
        !matches!(self.kind, Kind::BuiltIn(algorithm) if !accepts(algorithm, self.problem, &self.shape, task))
    }

    /// The order of two items can matter only if they agree in this.
    pub(super) fn sort_key(&self, item: &Item, control: &Control) -> u128 {
        if let Kind::BuiltIn(algorithm) = self.kind { algorithm.sort_key(&control.settings, item.size()) } else { 0 }
    }

    pub(super) fn instance(&self, task: &Task) -> Result<Instance> {
        self.hunt.posed(self.problem, Instance::of_task(task).spec().clone())
    }

    /// One evaluation, on a task that it accepts. A value below `too_high` of `control` may be above its true one.
    pub(super) fn answer(&self, task: &Task, control: &Control) -> Result<Answer> {
        self.record.count_evaluation();
        let options = || Options {
            time_limit: control.stop.time_left().min(self.hunt.options.time_limit / RUN_TIME_DIVISOR),
            ..self.options.clone()
        };
        let value = match self.kind {
            // Its answer is checked once it is a record.
            Kind::BuiltIn(algorithm) if algorithm.keeps_units() => {
                let outcome = match self.shape.on_clusters(task) {
                    Some(own) => algorithm.run_on_clusters(&own, control),
                    None => (algorithm.run)(task, control),
                };
                number(task, task.value(&outcome?.layout))
            }
            Kind::BuiltIn(_) => solve(&self.instance(task)?, &options())?.objective.to_f64(),
            Kind::External(external) => {
                let instance = self.instance(task)?;
                let answer = checked_answer(external, &instance, &options()).map_err(|failure| {
                    let json = crate::formats::instance_json(&instance).to_string().replace("\n  ", "");
                    let (name, status) = (external.name(), failure.status());
                    let is_late = failure == ExternalFailure::TimedOut;
                    let limit = if is_late { ", which for one run is a quarter of the hunt's" } else { "" };
                    Error::input(format_args!("`{name}`: {status}: {failure}{limit}; the instance was {json}"))
                })?;
                return Ok(Answer { value: answer.1.to_f64(), external: Some(answer) });
            }
        };
        Ok(Answer { value, external: None })
    }

    /// Puts the `answer` through the checker, and has the exact solver start from the `witness`.
    pub(super) fn confirm(&self, task: &Task, witness: &[Spot], answer: &Answer, solving: &Options) -> Result<Find> {
        let (instance, options) =
            (self.instance(task)?, Options { cancel: Default::default(), ..self.options.clone() });
        let own = match (self.kind, answer.external.clone()) {
            (Kind::External(external), Some(answer)) => adopt(&instance, external.name(), answer, &options),
            _ => solve(&instance, &options)?,
        };
        let start = Some(instance.placements(witness));
        let best = solve(&instance, &Options { start, ..solving.clone() })?;
        let order = self.options.order.map(|order| format!(" with --order {order}")).unwrap_or_default();
        let (name, claim) =
            (format!("worst-{}", own.algorithm), format!("{}{order} against the witness", own.algorithm));
        Find::new(&instance, name, [own.objective, best.objective], [best, own], &claim)
    }
}

fn accepts(algorithm: &Algorithm, problem: Problem, shape: &Shape, task: &Task) -> bool {
    shape
        .on_clusters(task)
        .map_or_else(|| algorithm.accepts(problem, task), |own| algorithm.accepts_clusters(problem, &own))
}

fn admit(algorithm: &Algorithm, problem: Problem, shape: &Shape, task: &Task) -> Result<()> {
    shape
        .on_clusters(task)
        .map_or_else(|| algorithm.admit(problem, task), |own| algorithm.admit_clusters(problem, &own))
}

/// The freest shape whose instances the algorithm accepts, found by asking it.
fn fitted(free: Shape, algorithm: &Algorithm, problem: Problem, windows: Option<bool>) -> Result<Shape> {
    let sample = |shape: &Shape| {
        let first = if shape.has_unit_widths { 1 } else { 2 };
        let second = Size::new(if shape.is_uniform[0] { first } else { 3 }, if shape.is_uniform[1] { 1 } else { 2 });
        let mut task = Task::of_sizes(shape.goal, 9, [Size::new(first, 1), second]);
        task.items[1].release = shape.has_windows.into();
        task
    };
    let sides = [
        ([false, false], false),
        ([false, true], false),
        ([true, false], false),
        ([true, false], true),
        ([true, true], true),
    ];
    let with_windows = [true, false]
        .into_iter()
        .filter(|&has| windows.is_none_or(|wanted| has == wanted) && (!has || problem == Problem::Demand));
    let mut shapes = with_windows.flat_map(|has_windows| {
        sides.map(|(is_uniform, has_unit_widths)| Shape { has_windows, is_uniform, has_unit_widths, ..free })
    });
    match shapes.find(|shape| accepts(algorithm, problem, shape, &sample(shape))) {
        Some(shape) => Ok(shape),
        None => admit(algorithm, problem, &free, &sample(&free)).map(|()| free),
    }
}
