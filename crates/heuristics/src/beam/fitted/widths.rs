//! How many states each layer of a pass keeps, and how many moves it makes for them.
//!
//! The chance that a pass succeeds grows faster than its width, and a pass that the time limit cuts off has none. So
//! the last pass of a run can be fitted to the time that is left.

use std::time::Duration;

// Tuning.

/// So many moves are made for each state that is kept, in the first layers and in the last.
const FIRST_SURPLUS: f32 = 1.35;
pub(super) const LAST_SURPLUS: f32 = 3.0;
/// With this many jobs left, the surplus is halfway between.
const HALFWAY_JOBS: f32 = 14.0;
/// A pass is not judged before it has run this long, and is to end after this part of the time that is left.
const LEAST_SAMPLE: Duration = Duration::from_millis(20);
const USED_TIME: f32 = 0.85;

/// The last jobs are the hardest to place, so their layers are the widest. For the very last, few states are alive.
fn widening(jobs_left: usize) -> f32 {
    (jobs_left as f32 + 5.0).powf(-0.7) * (jobs_left as f32 / 6.0).min(1.0)
}

/// While many jobs are left, the estimate of a move foretells well whether its state is kept.
fn surplus(jobs_left: usize) -> f32 {
    FIRST_SURPLUS + (LAST_SURPLUS - FIRST_SURPLUS) / (1.0 + (jobs_left as f32 / HALFWAY_JOBS).powi(3))
}

/// The time that a layer takes for each unit of its width, in no particular unit.
fn cost(jobs_left: usize) -> f32 {
    widening(jobs_left) * (1.0 + surplus(jobs_left))
}

#[derive(Default)]
pub(super) struct Widths {
    job_count: usize,
    /// The mean width of a whole pass, and the mean of its [`widening`].
    mean: f32,
    mean_widening: f32,
    /// The sum of the mean width times the [`cost`], over the layers that were begun.
    spent: f32,
}

impl Widths {
    pub(super) fn new(job_count: usize, mean: f32) -> Self {
        let mean_widening = (1..=job_count).map(widening).sum::<f32>() / job_count as f32;
        Self { job_count, mean, mean_widening, spent: 0.0 }
    }

    pub(super) fn widest(&self) -> f32 {
        (1..=self.job_count).map(widening).fold(0.0, f32::max) * self.mean / self.mean_widening
    }

    /// The most states, and the most moves, of the layer that places one of `jobs_left` jobs.
    pub(super) fn begin_layer(&mut self, jobs_left: usize) -> (usize, usize) {
        self.spent += self.mean * cost(jobs_left);
        let width = ((self.mean * widening(jobs_left) / self.mean_widening).ceil() as usize).max(1);
        (width, (surplus(jobs_left) * width as f32) as usize + 2)
    }

    /// If no time would be left for a further pass that is `growth` times as wide, this one takes it all, up to the
    /// mean width `most`. It has run for `elapsed`.
    pub(super) fn fit_to_time(&mut self, jobs_left: usize, [elapsed, left]: [Duration; 2], growth: f32, most: f32) {
        let [ahead, whole] = [jobs_left, self.job_count].map(|count| (1..=count).map(cost).sum::<f32>());
        let affordable = USED_TIME * self.spent * left.div_duration_f32(elapsed);
        if elapsed >= LEAST_SAMPLE && affordable < self.mean * (ahead + growth * whole) {
            self.mean = (affordable / ahead).min(most);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds of a pass that would take 1000, under this time limit.
    fn duration(limit: u64, most: f32) -> f32 {
        let (mut widths, whole, mut elapsed) =
            (Widths::new(80, 100.0), (1..=80).map(cost).sum::<f32>(), Duration::ZERO);
        for jobs_left in (1..=80).rev() {
            elapsed += Duration::from_secs_f32(widths.mean / 100.0 * cost(jobs_left) / whole);
            widths.begin_layer(jobs_left);
            let left = Duration::from_millis(limit).saturating_sub(elapsed);
            widths.fit_to_time(jobs_left - 1, [elapsed, left], 2.0, most);
        }
        elapsed.as_secs_f32() * 1000.0
    }

    #[test]
    fn only_the_last_pass_is_fitted_to_the_time() {
        for limit in [100, 500, 1000, 2500] {
            assert!((0.85..=1.0).contains(&(duration(limit, f32::MAX) / limit as f32)), "{limit}");
        }
        for (limit, most) in [(2500, 100.0), (5000, f32::MAX), (u64::MAX, f32::MAX)] {
            assert!((duration(limit, most) - 1000.0).abs() < 1.0, "{limit}");
        }
    }
}
