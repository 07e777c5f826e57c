//! What an algorithm returns, before the checker has seen it.

mod promise;
mod report;

use peakpack_model::{Decimal, Layout};

pub use self::promise::Promise;
pub use self::report::{BoxedPacking, Effort, ItemBox, Report, Rung};

/// A lower bound and what proved it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bound {
    pub value: u128,
    pub source: &'static str,
}

impl Bound {
    /// The higher bound; `self` on a tie.
    pub fn max(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }
}

pub struct Outcome {
    pub layout: Layout,
    /// `None` leaves the bound to the caller.
    pub bound: Option<Bound>,
    pub details: Details,
    pub scheme: Option<Report>,
}

impl Outcome {
    pub fn bounded(layout: Layout, bound: Bound) -> Self {
        Self { bound: Some(bound), ..layout.into() }
    }
}

impl From<Layout> for Outcome {
    fn from(layout: Layout) -> Self {
        Self { layout, bound: None, details: Details::default(), scheme: None }
    }
}

/// Named figures about a run, in the order in which they were first set.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Details(pub Vec<(&'static str, serde_json::Value)>);

impl Details {
    pub fn set_decimal(&mut self, name: &'static str, value: Decimal) {
        let whole = value.to_scaled(0).and_then(serde_json::Number::from_i128);
        self.set(name, whole.map_or_else(|| serde_json::Value::from(value.to_f64()), Into::into));
    }

    pub fn set(&mut self, name: &'static str, value: impl Into<serde_json::Value>) {
        match self.0.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => entry.1 = value.into(),
            None => self.0.push((name, value.into())),
        }
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.retain(|entry| entry.0 != name);
    }
}
