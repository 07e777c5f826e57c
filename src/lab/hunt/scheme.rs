//! The hunt for an instance that the guided rungs of a scheme leave uncertified.
//!
//! It climbs on planted layouts, towards a higher answer against what the scheme's own bound certifies.

use peakpack_core::control::{Random, Stop};
use peakpack_core::error::{ErrorKind, Result};
use peakpack_model::{Instance, InstanceSpec, ItemSpec, Layout, Problem, Size, Spot};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::blocks::Block;
use super::find::{Find, Record};
use super::settings::{Hunt, LEAST_FOR_SCHEMES};
use crate::common::options::Options;
use crate::common::solution::Solution;
use crate::solve::catalog::Algorithm;
use crate::solve::solve;

/// A climb ends after this many changes in a row that gain nothing.
const PATIENCE: usize = 24;

/// One run of the scheme gets the hunt's time divided by this.
const RUN_TIME_DIVISOR: u32 = 4;

/// A scheme may stop at its first certified answer, which can be poor on an easy instance. So a later rung counts too.
const SCORE_PER_RUNG: f64 = 0.02;

#[derive(Debug, Clone)]
struct Candidate {
    block: Block,
    /// Whether items may turn, or have a second mode. It seeds which.
    shapes: Option<u64>,
}

struct Rated {
    instance: Instance,
    witness: Layout,
    solution: Solution,
    is_uncertified: bool,
    /// The answer divided by the greatest that would be certified, and some more for each rung.
    score: f64,
}

/// A second mode with a little less work, so that a choice by work would take it.
fn with_decoy(spot: Spot, machines: u64, random: &mut Random) -> ItemSpec {
    let width = ((spot.width as f64 * random.random_range(0.7..1.4)) as u64).clamp(1, machines);
    let height = (spot.size().area() as f64 * random.random_range(0.9..1.0) / width as f64).ceil() as u64;
    ItemSpec::moldable([(spot.width, spot.height)].into_iter().chain((width != spot.width).then_some((width, height))))
}

impl Candidate {
    fn random(hunt: &Hunt, random: &mut Random) -> Self {
        let items = LEAST_FOR_SCHEMES as f64 * (hunt.items as f64 / LEAST_FOR_SCHEMES as f64).powf(random.random());
        Self {
            block: Block::random(items.round() as usize, random),
            shapes: random.random_bool(0.3).then(|| random.random()),
        }
    }

    fn realise(&self, hunt: &Hunt, problem: Problem) -> Result<(Instance, Layout)> {
        let [width, height] = hunt.limits();
        let mut witness = self.block.spots(Size::new(width, height).at(0, 0));
        let random = &mut Random::seed_from_u64(self.shapes.unwrap_or(0));
        witness.shuffle(random);
        let stated = |&spot: &Spot| match (self.shapes, problem) {
            (Some(_), Problem::Strip) if spot.width <= height && random.random() => {
                ItemSpec::new(spot.height, spot.width)
            }
            (Some(_), Problem::Parallel) if spot.height <= height / 2 => with_decoy(spot, width, random),
            _ => ItemSpec::new(spot.width, spot.height),
        };
        let mut spec = InstanceSpec::new(problem, width, witness.iter().map(stated));
        spec.rotation = self.shapes.is_some() && problem == Problem::Strip;
        Ok((hunt.posed(problem, spec)?, witness))
    }

    /// `None` if the run had no time to finish.
    fn rate(&self, hunt: &Hunt, scheme: &Algorithm, record: &Record, stop: &Stop) -> Result<Option<Rated>> {
        record.count_evaluation();
        let (instance, witness) = self.realise(hunt, hunt.problem.unwrap_or(scheme.problems[0]))?;
        // Without a slice, the last rung does nothing.
        let options = Options {
            algorithm: scheme.name.into(),
            threads: Some(1),
            iteration_limit: Some(0),
            time_limit: stop.time_left().min(hunt.options.time_limit / RUN_TIME_DIVISOR),
            start: None,
            at_most: None,
            polish: false,
            ..hunt.options.clone()
        };
        let solution = match solve(&instance, &options) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Interrupted) => return Ok(None),
            solved => solved?,
        };
        let (Some(guarantee), Some(structure)) = (solution.guarantee, &solution.structure) else { return Ok(None) };
        // The guided rungs of a small task get half of the time.
        let is_uncertified = !guarantee.certified || structure.used_last_rung;
        let was_hurried = is_uncertified && solution.seconds >= options.time_limit.as_secs_f64() / 2.0;
        if witness.is_empty() || was_hurried || guarantee.stopped_by == Some("interrupt") {
            return Ok(None);
        }
        let certifiable = guarantee.target_ratio * solution.lower_bound.to_f64() + guarantee.additive.to_f64();
        let score = solution.objective.to_f64() / certifiable + SCORE_PER_RUNG * structure.rung as f64;
        Ok(Some(Rated { instance, witness, solution, is_uncertified, score }))
    }
}

impl Rated {
    fn rank(&self) -> (bool, f64) {
        (self.is_uncertified, self.score)
    }

    fn confirm(self, hunt: &Hunt, scheme: &Algorithm) -> Result<Find> {
        let start = Some(self.instance.placements(&self.witness));
        let best = solve(&self.instance, &Options { start, ..hunt.solving() })?;
        let verdict = if self.is_uncertified { "not certified" } else { "certified" };
        let claim = format!(
            "the guided rungs of {} at ε = {}, {verdict}, against the witness",
            scheme.name, hunt.options.epsilon
        );
        let values = [self.solution.objective, best.objective];
        let find = Find::new(&self.instance, format!("worst-{}", scheme.name), values, [best, self.solution], &claim)?;
        Ok(Find { is_uncertified: self.is_uncertified, ..find })
    }
}

/// Climbs from random starts until `stop`.
pub(super) fn search(hunt: &Hunt, scheme: &Algorithm, mut random: Random, record: &Record, stop: &Stop) -> Result<()> {
    let mut highest = None;
    for _ in (0..hunt.options.iteration_limit.unwrap_or(u64::MAX)).take_while(|_| !stop.is_due()) {
        let mut current = Candidate::random(hunt, &mut random);
        let Some(mut best) = current.rate(hunt, scheme, record, stop)? else { continue };
        let mut failures = 0;
        while failures < PATIENCE && !best.is_uncertified && !stop.is_due() {
            let mut next = current.clone();
            next.block.mutate(&mut random);
            match next.rate(hunt, scheme, record, stop)?.filter(|rated| rated.rank() > best.rank()) {
                Some(better) => (current, best, failures) = (next, better, 0),
                None => failures += 1,
            }
        }
        if Some(best.rank()) > highest {
            highest = Some(best.rank());
            record.offer(best.confirm(hunt, scheme)?);
        }
    }
    Ok(())
}
