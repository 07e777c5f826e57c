//! A validated instance, and the way back from its integers to the user's units.

use std::cmp::Ordering;
use std::fmt;

use crate::{
    Decimal, Goal, InstanceSpec, InvalidInstance, Item, ItemSpec, Known, Objective, Placement, Power, Problem, Spot,
    Task, assign_machines, validate,
};

/// How many decimal places were scaled away in each direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Units {
    /// Places of widths, x, releases and deadlines.
    pub x_places: u32,
    /// Places of heights and y.
    pub y_places: u32,
}

impl Units {
    /// A scaled width in the user's units.
    pub fn x(self, scaled: u64) -> Decimal {
        Decimal::from_scaled(scaled.into(), self.x_places)
    }

    /// A scaled height in the user's units.
    pub fn y(self, scaled: u64) -> Decimal {
        Decimal::from_scaled(scaled.into(), self.y_places)
    }
}

/// An objective, or a bound on one, in the user's units.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A height, a peak, a makespan, or a cost with an integer alpha.
    Exact(Decimal),
    /// A cost with a fractional alpha, good to 12 significant digits.
    Rounded(f64),
}

impl Value {
    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64(),
            Self::Rounded(rounded) => rounded,
        }
    }
}

impl From<u64> for Value {
    fn from(whole: u64) -> Self {
        Self::Exact(whole.into())
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(ours), Self::Exact(theirs)) => Some(ours.cmp(theirs)),
            (Self::Rounded(ours), Self::Rounded(theirs)) => ours.partial_cmp(theirs),
            // The two kinds are never equal, and `partial_cmp` has to agree with `eq`.
            _ => self.to_f64().partial_cmp(&other.to_f64()).filter(|order| order.is_ne()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(exact) => exact.fmt(out),
            Self::Rounded(rounded) => rounded.fmt(out),
        }
    }
}

/// An instance that is known to have a solution and to be within the limits of exact arithmetic.
#[derive(Debug, Clone)]
pub struct Instance {
    spec: InstanceSpec,
    task: Task,
    units: Units,
}

impl Instance {
    /// Validates `spec`.
    ///
    /// # Errors
    ///
    /// Names the first field or item that is out of range, fits nowhere, or has no meaning in the
    /// chosen problem.
    pub fn new(spec: InstanceSpec) -> Result<Self, InvalidInstance> {
        let (task, units) = validate::scale(&spec)?;
        Ok(Self { spec, task, units })
    }

    /// The instance in whole units whose task is `task`.
    #[doc(hidden)]
    pub fn of_task(task: &Task) -> Self {
        let stated = |item: &Item| match item.shapes() {
            [only] if (item.release, item.deadline) == (0, task.width) => ItemSpec::new(only.width, only.height),
            [only] => ItemSpec::new(only.width, only.height).window(item.release, item.deadline),
            shapes => ItemSpec::moldable(shapes.iter().map(|shape| (shape.width, shape.height))),
        };
        let problem = match task.goal {
            Goal::Height if task.is_rigid() => Problem::Strip,
            Goal::Height | Goal::Makespan => Problem::Parallel,
            Goal::Peak | Goal::Cost(_) => Problem::Demand,
        };
        let mut spec = InstanceSpec::new(problem, task.width, task.items.iter().map(stated));
        spec.contiguous = task.goal == Goal::Height && problem == Problem::Parallel;
        if let Goal::Cost(power) = task.goal {
            (spec.objective, spec.alpha) = (Objective::Cost, power.alpha().to_string().parse().ok());
        }
        Self { spec, task: task.clone(), units: Units { x_places: 0, y_places: 0 } }
    }

    /// The instance as it was stated.
    pub fn spec(&self) -> &InstanceSpec {
        &self.spec
    }

    /// The number of items, copies included.
    pub fn item_count(&self) -> usize {
        self.task.items.len()
    }

    #[doc(hidden)]
    pub fn task(&self) -> &Task {
        &self.task
    }

    #[doc(hidden)]
    pub fn units(&self) -> Units {
        self.units
    }

    /// The label of each copy.
    #[doc(hidden)]
    pub fn ids(&self) -> impl Iterator<Item = Option<&str>> {
        self.spec.items.iter().flat_map(|item| std::iter::repeat_n(item.id.as_deref(), item.count as usize))
    }

    /// An objective of the task in the user's units.
    #[doc(hidden)]
    pub fn value(&self, scaled: u128) -> Value {
        let Units { x_places, y_places } = self.units;
        match self.task.goal {
            Goal::Cost(Power::Whole(alpha)) => Value::Exact(Decimal::from_scaled(scaled, x_places + alpha * y_places)),
            Goal::Cost(power) => {
                let places = f64::from(x_places) + power.alpha() * f64::from(y_places);
                Value::Rounded(power.to_f64(scaled) / 10f64.powf(places))
            }
            _ => Value::Exact(Decimal::from_scaled(scaled, y_places)),
        }
    }

    /// A layout of the task in the user's units.
    #[doc(hidden)]
    pub fn placements(&self, layout: &[Spot]) -> Vec<Placement> {
        let (goal, units) = (self.task.goal, self.units);
        let ranges = if goal == Goal::Makespan { assign_machines(self.task.width, layout) } else { Vec::new() };
        let mut ranges = ranges.into_iter();
        (layout.iter().zip(self.ids()))
            .map(|(spot, id)| Placement {
                id: id.map(str::to_owned),
                x: (goal != Goal::Makespan).then(|| units.x(spot.x)),
                y: matches!(goal, Goal::Height | Goal::Makespan).then(|| units.y(spot.y)),
                width: units.x(spot.width),
                height: units.y(spot.height),
                machines: ranges.next().map(|own| own.iter().map(|&(from, to)| (units.x(from), units.x(to))).collect()),
            })
            .collect()
    }
}

impl Known {
    /// Bounds in the task's integers, without a witness.
    #[doc(hidden)]
    pub fn between(instance: &Instance, lower: u128, upper: u128, reason: &str) -> Self {
        let decimal = |scaled| instance.value(scaled).to_string().parse().ok();
        Self { lower: decimal(lower), upper: decimal(upper), reason: Some(reason.into()), placements: None }
    }

    /// A lower bound, and the upper bound that `witness`, a layout of the instance's task, attains.
    #[doc(hidden)]
    pub fn witnessed(instance: &Instance, witness: &[Spot], lower: u128, reason: &str) -> Self {
        Self {
            placements: Some(instance.placements(witness)),
            ..Self::between(instance, lower, instance.task.value(witness), reason)
        }
    }
}
