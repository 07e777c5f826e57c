//! The account of an engine's time, by which shares follow progress.
//!
//! A slice is charged at its length divided by the engine's share, times a factor:
//!
//! - A proof that expects to end soon is charged less, and a hopeless one more. It says so by its [`Flow`].
//! - Any other engine is charged more the longer it has gone without a *gain*, which is a better answer or
//!   a better bound. One that took long for its last gain gets long for the next.

use std::time::Duration;

use super::engine::Flow;

// Tuning. No bound or optimum depends on these.

/// A slice counts for less by this factor after [`Flow::RaisePriority`], and for more by the next after
/// [`Flow::LowerPriority`].
const PROMISING_FACTOR: f64 = 8.0;
const HOPELESS_FACTOR: f64 = 128.0;
/// The factor for an engine without gains is its time over its patience. That is this long, plus so many times
/// the time that it had had at its last gain.
const FIRST_PATIENCE: Duration = Duration::from_millis(20);
const PATIENCE_FACTOR: u32 = 4;
/// The factor grows no further than this, or than the next for an engine that has never gained.
const MOST_SINCE_GAIN: f64 = 3.0;
const MOST_WITHOUT_GAIN: f64 = 6.0;

pub(super) struct Account {
    /// The engine with the least of this goes next.
    pub(super) charged: Duration,
    share: u32,
    spent: Duration,
    spent_at_last_gain: Option<Duration>,
}

impl Account {
    /// For an engine that counts as having had `delay` already.
    pub(super) fn new(share: u32, delay: Duration) -> Self {
        Self { charged: delay / share, share, spent: Duration::ZERO, spent_at_last_gain: None }
    }

    pub(super) fn charge(&mut self, time: Duration, flow: Flow, has_gained: bool) {
        self.spent += time;
        if has_gained {
            self.spent_at_last_gain = Some(self.spent);
        }
        let patience = FIRST_PATIENCE + PATIENCE_FACTOR * self.spent_at_last_gain.unwrap_or_default();
        let most = if self.spent_at_last_gain.is_some() { MOST_SINCE_GAIN } else { MOST_WITHOUT_GAIN };
        let factor = match flow {
            Flow::RaisePriority => 1.0 / PROMISING_FACTOR,
            Flow::LowerPriority => HOPELESS_FACTOR,
            Flow::Continue | Flow::Idle | Flow::Retire => self.spent.div_duration_f64(patience).clamp(1.0, most),
        };
        self.charged += time.mul_f64(factor) / self.share;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of 2000 slices, how many go to the second of two engines with equal shares. The first never gains.
    fn slices_of_second(flow: Flow, gains: impl Fn(usize) -> bool) -> usize {
        let (mut accounts, mut slices) = ([(); 2].map(|()| Account::new(3, Duration::ZERO)), 0);
        for _ in 0..2000 {
            if accounts[0].charged <= accounts[1].charged {
                accounts[0].charge(Duration::from_millis(10), Flow::Continue, false);
            } else {
                slices += 1;
                accounts[1].charge(Duration::from_millis(10), flow, gains(slices));
            }
        }
        slices
    }

    #[test]
    fn time_follows_gains_and_outlooks() {
        let falling = [
            slices_of_second(Flow::RaisePriority, |_| false),
            slices_of_second(Flow::Continue, usize::is_power_of_two),
            slices_of_second(Flow::Continue, |slice| slice == 1),
            slices_of_second(Flow::Continue, |_| false),
            slices_of_second(Flow::LowerPriority, |_| false),
        ];
        assert!(falling.is_sorted_by(|more, less| more > less), "{falling:?}");
        assert_eq!(falling[3], 1000);
        assert!(falling[0] < 2000 && falling[4] > 0, "no engine starves: {falling:?}");
    }
}
