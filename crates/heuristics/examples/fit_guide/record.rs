//! What a pass has seen, and what the two regressions learn from it.

use peakpack_core::control::Random;
use peakpack_heuristics::beam::fitted::{CONTEXT, Coefficients, LayerGuide, MOVE_FEATURES, Observer, STATE_FEATURES};

use crate::families::Family;
use crate::regression::{Regression, of_many_choices, of_one_choice};

/// A layer says much about moves, so one in this many is enough.
const MOVE_STRIDE: usize = 5;

struct State {
    features: [f32; STATE_FEATURES],
    score: f32,
    /// Its rank among the kept states of the layer before.
    parent: u32,
}

#[derive(Default)]
struct Layer {
    context: [f32; CONTEXT],
    listed: Vec<[f32; MOVE_FEATURES]>,
    /// The number of each move that was made, and the score that it led to.
    made: Vec<(u32, f32)>,
    states: Vec<State>,
    kept: Vec<u32>,
}

#[derive(Default)]
pub struct Record {
    layers: Vec<Layer>,
    current: Layer,
    solver: Option<u32>,
}

impl Observer for Record {
    const WANTS_POOR_MOVES: bool = true;

    fn listed(&mut self, features: impl FnOnce() -> [f32; MOVE_FEATURES]) {
        self.current.listed.push(features());
    }

    fn made(&mut self, number: u32, parent: u32, state: Option<(&[f32; STATE_FEATURES], f32)>) {
        self.current.made.push((number, state.map_or(f32::NEG_INFINITY, |(_, score)| score)));
        self.current.states.extend(state.map(|(&features, score)| State { features, score, parent }));
    }

    fn kept(&mut self, guide: &LayerGuide, states: impl Iterator<Item = u32>) {
        let mut layer = Layer { context: guide.context, kept: states.collect(), ..std::mem::take(&mut self.current) };
        for state in &mut layer.states {
            state.features.iter_mut().zip(guide.emphasis).for_each(|(feature, factor)| *feature *= factor);
        }
        self.layers.push(layer);
    }

    fn solved(&mut self, state: u32) {
        self.solver = Some(state);
    }
}

impl Record {
    /// Tries boxes of `family` until a pass of this mean `width` succeeds.
    pub fn of_success(family: &mut Family, coefficients: &Coefficients, width: f32, random: &mut Random) -> Self {
        loop {
            let Some(trial) = family.draw(random) else { continue };
            let mut record = Self::default();
            let has_succeeded = trial.succeeds(coefficients, width, random, &mut record);
            family.learn(has_succeeded);
            if has_succeeded {
                return record;
            }
        }
    }

    /// The score of a state is to single out, in each layer, the one that led to the solution.
    pub fn teach_states(&self, regression: &mut Regression<STATE_FEATURES>) {
        let Some(mut chosen) = self.solver else { return };
        for layer in self.layers.iter().rev() {
            let states = layer.kept.iter().map(|&number| &layer.states[number as usize]);
            let (features, scores): (Vec<_>, Vec<_>) = states.map(|state| (&state.features, state.score)).unzip();
            let derivatives = of_one_choice(&scores, (0..scores.len()).map(|rank| rank == chosen as usize));
            regression.observe(&layer.context, &features, &derivatives);
            chosen = layer.states[layer.kept[chosen as usize] as usize].parent;
        }
    }

    /// The estimate of a move is to foretell whether the state behind it is kept.
    pub fn teach_moves(&self, coefficients: &Coefficients, regression: &mut Regression<MOVE_FEATURES>) {
        let dot = |one: &[f32], other: &[f32]| one.iter().zip(other).map(|(one, other)| one * other).sum::<f32>();
        for layer in self.layers.iter().rev().step_by(MOVE_STRIDE) {
            let factors = coefficients.of_moves.map(|row| dot(&row, &layer.context));
            let features = Vec::from_iter(layer.made.iter().map(|&(number, _)| &layer.listed[number as usize]));
            let estimates = Vec::from_iter(features.iter().map(|features| dot(*features, &factors)));
            let least = layer.kept.last().map_or(f32::MAX, |&number| layer.states[number as usize].score);
            let is_kept = Vec::from_iter(layer.made.iter().map(|&(_, score)| score >= least));
            regression.observe(&layer.context, &features, &of_many_choices(&estimates, &is_kept));
        }
    }
}
