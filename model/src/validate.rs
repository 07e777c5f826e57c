//! From a stated instance to a task in integers, or to the reason why there is none.

use crate::{Decimal, Goal, InstanceSpec, Item, ItemSpec, Objective, Power, Problem, Profile, Size, Step, Task, Units};

/// The most items that an instance may have, copies included.
pub const MAX_ITEMS: u64 = 10_000_000;

/// The width and the sum of the heights stay below this, after scaling.
pub const SIZE_LIMIT: u64 = 1 << 62;

/// More places than this put the number 1 past [`SIZE_LIMIT`].
const MAX_PLACES: u32 = 18;

/// Keeps the printed cost short when every load is one unit, where no alpha overflows.
const MAX_ALPHA: u64 = 200;

/// Why an [`InstanceSpec`] is no instance.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct InvalidInstance {
    message: String,
    item: Option<usize>,
}

impl InvalidInstance {
    /// The index in [`InstanceSpec::items`] of the item at fault, if one is.
    pub fn item(&self) -> Option<usize> {
        self.item
    }

    fn whole(message: String) -> Self {
        Self { message, item: None }
    }

    fn of_item(index: usize, item: &ItemSpec, cause: &str) -> Self {
        Self { message: format!("{}: {cause}", item.title(index)), item: Some(index) }
    }
}

pub(crate) fn scale(spec: &InstanceSpec) -> Result<(Task, Units), InvalidInstance> {
    check_instance_fields(spec).map_err(InvalidInstance::whole)?;
    let mut count = 0u64;
    for (index, item) in spec.items.iter().enumerate() {
        check_item_fields(spec.problem, item).map_err(|cause| InvalidInstance::of_item(index, item, &cause))?;
        count = count.saturating_add(item.count);
        if count > MAX_ITEMS {
            let cause = format!("with a count of {} the instance passes the limit of 10^7 items", item.count);
            return Err(InvalidInstance::of_item(index, item, &cause));
        }
    }
    let units = units_of(spec);
    let width = scaled("width", spec.width, units.x_places).map_err(InvalidInstance::whole)?;
    let mut items = Vec::with_capacity(count as usize);
    let mut total_height = 0u128;
    for (index, stated) in spec.items.iter().enumerate().filter(|(_, item)| item.count > 0) {
        let fault = |cause: &str| InvalidInstance::of_item(index, stated, cause);
        let item = scale_item(spec, stated, width, units).map_err(|cause| fault(&cause))?;
        let tallest = item.shapes().iter().map(|shape| shape.height).max().unwrap_or(0);
        total_height += u128::from(tallest) * u128::from(stated.count);
        if total_height >= SIZE_LIMIT.into() {
            return Err(fault(&format!("here the sum of the heights {}", past_limit(units.y_places))));
        }
        items.extend(std::iter::repeat_n(item, stated.count as usize));
    }
    let goal = match (spec.problem, spec.objective) {
        (Problem::Demand, Objective::Cost) => Goal::Cost(power_for(spec, &items).map_err(InvalidInstance::whole)?),
        (Problem::Demand, Objective::Peak) => Goal::Peak,
        (Problem::Parallel, _) if !spec.contiguous => Goal::Makespan,
        (Problem::Parallel | Problem::Strip, _) => Goal::Height,
    };
    Ok((Task { goal, width, items }, units))
}

fn foreign(field: &str, home: Problem, problem: Problem) -> String {
    format!("`{field}` belongs to the {home} problem, and {problem} cannot honour it")
}

fn check_number(field: &str, number: Decimal) -> Result<(), String> {
    if number.is_negative() {
        Err(format!("the {field} {number} is negative"))
    } else if number.places() > MAX_PLACES {
        Err(format!("the {field} has {} decimal places, and at most {MAX_PLACES} are exact", number.places()))
    } else {
        Ok(())
    }
}

fn check_instance_fields(spec: &InstanceSpec) -> Result<(), String> {
    let problem = spec.problem;
    let stated = [
        (spec.rotation, "rotation", Problem::Strip),
        (spec.objective == Objective::Cost, "objective: cost", Problem::Demand),
        (spec.alpha.is_some(), "alpha", Problem::Demand),
        // Rectangles in a strip are contiguous as they are.
        (spec.contiguous && problem != Problem::Strip, "contiguous", Problem::Parallel),
    ];
    if let Some((_, field, home)) = stated.into_iter().find(|&(set, _, home)| set && home != problem) {
        return Err(foreign(field, home, problem));
    }
    match spec.alpha {
        Some(alpha) if alpha < 1.into() => Err(format!("alpha is {alpha}, and must be at least 1")),
        _ => check_number("width", spec.width),
    }
}

fn check_item_fields(problem: Problem, item: &ItemSpec) -> Result<(), String> {
    let stated = [
        (item.rotation == Some(true), "rotation", Problem::Strip),
        (item.deadline.is_some(), "deadline", Problem::Demand),
        (item.release.is_some(), "release", Problem::Demand),
        (!item.modes.is_empty(), "modes", Problem::Parallel),
    ];
    if let Some((_, field, home)) = stated.into_iter().find(|&(set, _, home)| set && home != problem) {
        return Err(foreign(field, home, problem));
    }
    match (item.size, item.modes.is_empty()) {
        (None, true) => return Err("it needs a width and a height, or at least one mode".into()),
        (Some(_), false) => return Err("it has both a size and `modes`; give one of them".into()),
        _ => {}
    }
    for (width, height) in item.stated_sizes() {
        check_number("width", width)?;
        check_number("height", height)?;
    }
    check_number("release", item.release.unwrap_or_default())?;
    check_number("deadline", item.deadline.unwrap_or_default())
}

fn units_of(spec: &InstanceSpec) -> Units {
    let (mut x_places, mut y_places, mut turns) = (spec.width.places(), 0, false);
    for item in &spec.items {
        for (width, height) in item.stated_sizes() {
            x_places = x_places.max(width.places());
            y_places = y_places.max(height.places());
        }
        x_places = [item.release, item.deadline].into_iter().flatten().map(Decimal::places).fold(x_places, u32::max);
        turns |= item.rotation.unwrap_or(spec.rotation);
    }
    if turns {
        x_places = x_places.max(y_places);
        y_places = x_places;
    }
    Units { x_places, y_places }
}

fn past_limit(places: u32) -> String {
    let scaling = if places == 0 { String::new() } else { format!(" once scaled by 10^{places} to whole numbers") };
    format!("reaches the limit of 2^62{scaling}")
}

fn scaled(field: &str, number: Decimal, places: u32) -> Result<u64, String> {
    let fitting = number.to_scaled(places).filter(|&whole| whole < SIZE_LIMIT.into());
    fitting.map(|whole| whole as u64).ok_or_else(|| format!("the {field} {number} {}", past_limit(places)))
}

fn scale_item(spec: &InstanceSpec, item: &ItemSpec, width: u64, units: Units) -> Result<Item, String> {
    let (stated_release, stated_deadline) = (item.release.unwrap_or_default(), item.deadline.unwrap_or(spec.width));
    let release = scaled("release", stated_release, units.x_places)?;
    let deadline = scaled("deadline", stated_deadline, units.x_places)?;
    if deadline > width {
        return Err(format!("the deadline {stated_deadline} is past the time horizon {}", spec.width));
    }
    if release > deadline {
        return Err(format!("the release {stated_release} is after the deadline {stated_deadline}"));
    }
    let turns = item.rotation.unwrap_or(spec.rotation);
    let mut shapes = Vec::new();
    for (stated_width, stated_height) in item.stated_sizes() {
        let size =
            Size::new(scaled("width", stated_width, units.x_places)?, scaled("height", stated_height, units.y_places)?);
        shapes.extend([size, if turns { size.turned() } else { size }]);
    }
    Item::new(shapes, release, deadline).ok_or_else(|| {
        let (own, other) = item.stated_sizes().min().unwrap_or_default();
        let limit = spec.width;
        match spec.problem {
            Problem::Strip if turns => format!("{own} × {other} is wider than the strip ({limit}) either way round"),
            Problem::Strip => format!("its width {own} is wider than the strip ({limit})"),
            Problem::Demand => {
                format!("its width {own} is longer than its window [{stated_release}, {stated_deadline})")
            }
            Problem::Parallel => format!("it needs a width of {own} machines, and there are {limit}"),
        }
    })
}

fn power_for(spec: &InstanceSpec, items: &[Item]) -> Result<Power, String> {
    let stated = spec.alpha.unwrap_or(2.into());
    let alpha = stated.to_f64();
    let jobs = || items.iter().filter(|item| item.size().area() > 0);
    let windows = jobs().map(|job| Step { start: job.release, end: job.deadline, load: job.size().height });
    let reach = Profile::of_steps(windows).peak();
    let area = jobs().map(|job| job.size().area()).sum();
    let duration: f64 = jobs().map(|job| job.size().width as f64).sum();
    let solo_cost: f64 = jobs().map(|job| job.size().width as f64 * (job.size().height as f64).powf(alpha)).sum();
    let power = Power::fitted(alpha, stated.places() == 0, area, reach, solo_cost / duration);
    let power = power.ok_or_else(|| {
        let digits = (area as f64).log10() + (alpha - 1.0) * (reach as f64).log10();
        format!(
            "with alpha {stated} a schedule may cost about 10^{digits:.0} in whole units, which does not fit \
             128 bits; lower alpha or use coarser heights"
        )
    })?;
    if stated > MAX_ALPHA.into() {
        return Err(format!("alpha is {stated}, and the limit is {MAX_ALPHA}"));
    }
    Ok(power)
}
