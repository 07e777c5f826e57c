//! What a scheme promises, and the exact test of whether an answer keeps the promise.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use peakpack_model::Decimal;

use crate::rational::{exact, fraction};

/// objective ≤ `ratio` · optimum + `additive`.
#[derive(Debug, Clone, PartialEq)]
pub struct Promise {
    pub ratio: BigRational,
    pub additive: u128,
}

impl Promise {
    /// A ratio of `numerator` / `denominator` + `epsilon`.
    pub fn new(numerator: u8, denominator: u8, epsilon: Decimal) -> Self {
        Self { ratio: exact(numerator) / exact(denominator) + fraction(epsilon), additive: 0 }
    }

    /// The greatest objective that `lower` certifies.
    pub fn limit(&self, lower: u128) -> u128 {
        (&self.ratio * exact(lower)).floor().to_integer().to_u128().unwrap_or(u128::MAX).saturating_add(self.additive)
    }

    /// The same without the additive term.
    #[must_use]
    pub fn plain(&self) -> Self {
        Self { additive: 0, ..self.clone() }
    }

    pub fn ratio_f64(&self) -> f64 {
        self.ratio.to_f64().unwrap_or(f64::INFINITY)
    }
}
