//! A solution as a file states it, and the check of what it claims.

use peakpack_core::error::{Error, ErrorKind, Result};
use peakpack_model::{Decimal, Instance, Placement, Problem, Value};

use crate::picture::{Drawing, Panel};

pub(super) type Ranges = Vec<(Decimal, Decimal)>;

/// A row of a schedule, whose times only the instance's timetable can turn into slots.
#[derive(Debug, Clone)]
pub(super) struct ScheduledRow {
    pub(super) line: usize,
    pub(super) id: Option<String>,
    /// The start and the end.
    pub(super) times: [String; 2],
    pub(super) load: Decimal,
    pub(super) machines: Option<Ranges>,
    pub(super) cluster: Option<u64>,
}

/// A solution from any program. Nothing in it is trusted until [`check`](Self::check) passes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SolutionFile {
    /// The problem that it says it solves.
    pub problem: Option<Problem>,
    /// One for each item, copies expanded in place.
    pub placements: Vec<Placement>,
    /// The rows of a schedule in clock times, until [`Input::adopt`](super::Input::adopt) has made placements of them.
    pub(super) schedule: Option<Vec<ScheduledRow>>,
    /// The cells of a column `machine`, which only the resource problem reads, once it has adopted them.
    pub(super) single_machines: Vec<Option<String>>,
    pub(super) status: Option<String>,
    pub(super) objective: Option<String>,
    pub(super) lower_bound: Option<String>,
}

impl SolutionFile {
    /// The picture of the solution as SVG, with the lower bound that it states.
    ///
    /// # Errors
    ///
    /// Fails if this is not a solution of `instance`.
    pub fn svg(&self, instance: &Instance) -> Result<String> {
        Drawing::default().draw(&[self.panel(instance)?])
    }

    /// The same, as a part of any [`Drawing`].
    ///
    /// # Errors
    ///
    /// Fails if this is not a solution of `instance`.
    pub fn panel<'a>(&'a self, instance: &'a Instance) -> Result<Panel<'a>> {
        self.check(instance).map_err(|fault| Error::input(fault).at("the solution is not valid"))?;
        let mut panel = Panel::new(instance, &self.placements);
        panel.caption.lower_bound = self.lower_bound.as_ref().and_then(|bound| bound.parse().ok()).map(Value::Exact);
        Ok(panel)
    }

    /// The objective. The placements must solve `instance`, and any stated objective, lower bound
    /// and status must agree with them.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Fault`], naming the first fault.
    pub fn check(&self, instance: &Instance) -> Result<Value> {
        if self.schedule.is_some() {
            return Err(Error::input("the schedule has clock times, and has not been adopted by its instance"));
        }
        let value = crate::common::check::check(instance, &self.placements)?;
        let fault = |cause: String| Err(Error::new(ErrorKind::Fault, cause));
        let compared = |claim: &String| match value {
            Value::Exact(exact) => claim.parse::<Decimal>().ok().map(|claim| claim.cmp(&exact)),
            _ => {
                let error = claim.parse::<f64>().ok()? - value.to_f64();
                (if error.abs() <= 1e-12 * value.to_f64() { 0.0 } else { error }).partial_cmp(&0.0)
            }
        };
        if let Some(claim) = self.objective.as_ref().filter(|claim| compared(claim).is_none_or(|order| order.is_ne())) {
            return fault(format!("the solution claims the objective {claim}, and its placements give {value}"));
        }
        let Some((bound, order)) = self.lower_bound.as_ref().and_then(|bound| Some((bound, compared(bound)?))) else {
            return Ok(value);
        };
        match self.status.as_deref() {
            _ if order.is_gt() => fault(format!("the lower bound {bound} exceeds the objective {value}")),
            Some("optimal") if order.is_lt() => {
                fault(format!("the status is optimal, but the lower bound {bound} is below {value}"))
            }
            _ => Ok(value),
        }
    }
}
