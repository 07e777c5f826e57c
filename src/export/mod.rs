//! An instance as a model for other solvers.

pub(crate) mod dimacs;
mod lp;
mod minizinc;

use peakpack_model::{Decimal, Goal, Instance, Power};

use crate::auto::opening;
use crate::bounds;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{ilp, sat};
use crate::formats::escape;
use crate::options::{Options, named_choice};
use crate::simplify::Simplified;

named_choice! {
    /// A language for models.
    ModelFormat {
        /// Clauses that are satisfiable exactly if some solution is within a given objective.
        Dimacs = "dimacs",
        /// An integer program in CPLEX's LP format.
        Lp = "lp",
        /// A constraint model in MiniZinc.
        MiniZinc = "minizinc",
    }
}

/// The model of `instance`. The optimum of an LP or MiniZinc model is that of the instance.
///
/// DIMACS asks whether an objective of `at_most` can be reached, by default the best lower bound.
/// Of `options`, only the limits are read.
///
/// # Errors
///
/// Fails if the format cannot express the objective, or if the model passes a limit.
pub fn export(instance: &Instance, format: ModelFormat, at_most: Option<Decimal>, options: &Options) -> Result<String> {
    let (control, coarse) = (Control::new(options), Simplified::coarse(instance.task()));
    let (task, unit) = (&coarse.task, coarse.restore_spot(peakpack_model::Size::new(1, 1).at(0, 0)));
    let (lower, upper) = (bounds::simple(task).value, task.value(&opening::first_answer(task)));
    let one = if let Goal::Cost(power @ Power::Fractional { .. }) = task.goal { power.of(1).max(1) } else { 1 };
    let per_unit = if let Goal::Cost(power) = task.goal { power.to_f64(one) } else { 1.0 };
    let objective_unit = instance.value(coarse.restore_value(one)).to_f64() / per_unit;
    if at_most.is_some() && format != ModelFormat::Dimacs {
        return Err(Error::input("--at-most is for DIMACS; the other models minimise"));
    }
    let name = instance.spec().name.as_deref().map(|name| escape::line(&name.chars().take(60).collect::<String>()));
    let mut comments = vec![
        format!("peakpack model of the {} instance {:?}", instance.spec().problem, name.unwrap_or_default()),
        format!(
            "x is in units of {} and y in units of {}",
            instance.units().x(unit.width),
            instance.units().y(unit.height)
        ),
        "items are numbered in input order, with copies expanded and empty items left out".into(),
    ];
    let (mark, body) = match format {
        ModelFormat::Lp => (
            "\\",
            lp::program(&ilp::model(task, lower, upper, control.memory(), &control.stop)?.program, objective_unit)
                .to_string(),
        ),
        ModelFormat::MiniZinc => ("%", minizinc::model(task, lower, upper, objective_unit)?),
        ModelFormat::Dimacs if matches!(task.goal, Goal::Cost(_)) => {
            return Err(Error::input("DIMACS cannot express a cost; export LP or MiniZinc instead"));
        }
        ModelFormat::Dimacs => {
            let height = match at_most {
                Some(limit) if limit.is_negative() => return Err(Error::input("--at-most must not be negative")),
                Some(limit) => (limit.floor_scaled(instance.units().y_places) / u128::from(unit.height)).min(upper),
                None => bounds::best(task, &control.stop, upper).value,
            } as u64;
            let limit = at_most.unwrap_or(instance.units().y(height * unit.height));
            comments.push(format!("satisfiable exactly if an objective of at most {limit} can be reached"));
            let (mut formula, _) =
                sat::encode(task, height, sat::suited_sums(task, height), control.memory(), &control.stop)?;
            ("c", dimacs::cnf(&formula.take()).to_string())
        }
    };
    Ok(comments.iter().map(|comment| format!("{mark} {comment}\n")).collect::<String>() + &body)
}
