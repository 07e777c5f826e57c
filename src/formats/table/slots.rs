//! From clock times to slots.
//!
//! A release is rounded up, a deadline down and a duration up, so a schedule in slots is feasible
//! in real time, and its load is never understated. A job that this leaves without room runs on
//! arrival, and holds every slot that it touches. Generation counts in the slots that it fills.

use peakpack_core::error::{Error, Result};
use peakpack_model::{Decimal, ItemSpec, Problem};

use super::grid::Row;
use super::header::Role;
use super::measures::{Axis, Measures};
use super::period::Period;
use super::times::Times;
use crate::formats::clock::Moment;
use crate::formats::duration;
use crate::formats::duration::{DAY, Duration, HOUR, MINUTE, Nanos, Notation, hours_and_minutes};
use crate::formats::refusal::Refusal;
use crate::formats::stated::{Stated, retain};
use crate::formats::timetable::{Job, Timetable};
use crate::formats::units::Quotient;

/// A note names at most so many jobs.
const MOST_NAMED: usize = 20;

/// Collects the jobs of a table.
pub(super) struct Slotter<'a> {
    measures: &'a Measures<'a>,
    times: Times<'a>,
    period: Period,
    problem: Problem,
    time: Axis,
    load: Axis,
    /// Of the duration and of the stay.
    notations: [Notation; 2],
    jobs: Vec<Job>,
    outside: usize,
    overnight: usize,
    /// The lines of the jobs that overran their windows.
    shortened: Vec<usize>,
}

fn in_nanos(hours: Quotient) -> Option<Nanos> {
    duration::times(hours.scaled(HOUR as u64, 1)?.rounded(0, true)?, 1)
}

fn listed(names: &[String]) -> String {
    let further = names.len().checked_sub(MOST_NAMED + 1).map(|more| format!(" and {} more", more + 1));
    names[..names.len().min(MOST_NAMED)].join(", ") + &further.unwrap_or_default()
}

impl<'a> Slotter<'a> {
    pub(super) fn new(
        measures: &'a Measures<'a>,
        slot: &str,
        problem: Problem,
        is_workbook: bool,
    ) -> Result<Self, Refusal> {
        let times =
            Times::new(measures.cells, slot, matches!(problem, Problem::Parallel | Problem::Resource) && !is_workbook)?;
        let period = Period::new(measures.cells.options, &measures.cells.dates, times.bare_unit)?;
        let [across, up] = measures.axes;
        let (time, load) = if problem == Problem::Demand { (across, up) } else { (up, across) };
        let mut notations = [time.side, Role::Stay].map(|role| times.notation(role));
        // A workbook's own times are hours and minutes, whatever the header says.
        notations.iter_mut().filter(|_| is_workbook).for_each(|own| own.before_colon = Some(HOUR));
        let (jobs, shortened) = Default::default();
        Ok(Self { measures, times, period, problem, time, load, notations, jobs, outside: 0, overnight: 0, shortened })
    }

    fn has_times_of_day(&self) -> bool {
        self.times.model.get().is_some_and(|model| !model.has_date)
    }

    fn spell(&self, moment: Moment) -> String {
        if self.times.model.get().is_some() { moment.spell(moment.at) } else { hours_and_minutes(moment.at) }
    }

    /// The row's release, or `None` if it arrives outside the period. Nothing else of such a row is read.
    pub(super) fn arrival(&mut self, row: &Row) -> Result<Option<Option<Moment>>, Refusal> {
        let release = self.times.moment(row, Role::Release, None)?;
        let can_judge = !self.has_times_of_day() || self.period.is_within_one_day();
        let is_outside = can_judge && release.is_some_and(|release| !self.period.holds(release));
        self.outside += usize::from(is_outside);
        Ok((!is_outside).then_some(release))
    }

    fn duration(&self, row: &Row) -> Result<(Duration, String), Refusal> {
        let cells = self.measures.cells;
        if let Some(duration) = self.times.duration(row, self.time.side, &self.notations[0])? {
            return Ok((duration, cells.text(row, self.time.side).unwrap_or_default().into()));
        }
        let missing = || cells.missing(if cells.columns.has(self.time.side) { self.time.side } else { Role::Energy });
        let [length, last_digit] = self.measures.hours_by_energy(row)?.ok_or_else(missing)?.map(in_nanos);
        let length = length.ok_or_else(|| Refusal::fault("energy over power is longer than any calendar"))?;
        // A schedule is written to the second.
        let length = (length + duration::SECOND - 1) / duration::SECOND * duration::SECOND;
        Ok((Duration { length, last_digit: last_digit.unwrap_or(0) }, hours_and_minutes(length)))
    }

    fn deadline(&self, row: &Row, release: Option<Moment>) -> Result<Option<Moment>, Refusal> {
        let (cells, options) = (self.measures.cells, self.measures.cells.options);
        let stay = self.times.duration(row, Role::Stay, &self.notations[1])?;
        let after_stay = release.zip(stay).map(|(release, stay)| release.later(stay.length));
        let deadline = self.times.moment(row, Role::Deadline, release)?.or(after_stay);
        let has_horizon = options.has_width() || options.to.is_some() || cells.columns.has(Role::InstanceWidth);
        match [Role::Deadline, Role::Stay].into_iter().find(|&role| cells.columns.has(role)) {
            Some(role) if deadline.is_none() && !has_horizon && self.problem == Problem::Demand => {
                Err(format!("{}, and neither --to nor --width ends the schedule", cells.missing(role)).into())
            }
            _ => Ok(deadline),
        }
    }

    /// Adds the job of `row`. Until [`finish`](Self::finish), `item` holds its load on both sides.
    pub(super) fn add(&mut self, row: &Row, release: Option<Moment>, item: &mut ItemSpec) -> Result<(), Refusal> {
        let (mut deadline, (duration, stated_duration)) = (self.deadline(row, release)?, self.duration(row)?);
        let hours = Quotient::from(Decimal::from_signed(duration.length, 0)).scaled(1, HOUR as u64);
        let load = self.measures.side(row, self.load, hours)?;
        let (mut length, mut is_overnight, mut window) = (duration.length, false, None);
        if let (Some(release), Some(deadline)) = (release, &mut deadline) {
            is_overnight = deadline.at < release.at && self.has_times_of_day();
            *deadline = deadline.later(if is_overnight { DAY } else { 0 });
            let (room, ends) = (deadline.at - release.at, || [release, *deadline].map(|end| self.spell(end)));
            if room < 0 {
                let [from, to] = ends();
                return Err(format!("it departs at {to}, before it arrives at {from}").into());
            }
            // Times to the minute can make a duration to the second seem too long.
            let is_finer = length % MINUTE != 0 && self.times.slot >= MINUTE;
            if length - room > duration.last_digit.max(if is_finer { MINUTE - 1 } else { 0 }) {
                let [from, to] = ends();
                return Err(
                    format!("its duration {stated_duration} is longer than its window from {from} to {to}").into()
                );
            }
            (length, window) = (length.min(room), Some(room));
        }
        if load.is_negative() && self.problem == Problem::Demand && window != Some(length) {
            return Err(Refusal::fault(
                "a negative power is generation, which needs a window exactly as long as its duration",
            ));
        }
        self.overnight += usize::from(is_overnight);
        self.shortened.extend((length < duration.length).then_some(row.line));
        item.size = Some((load, load));
        self.jobs.push(Job { release, deadline, duration: length, stated_duration, runs_on_arrival: false });
        Ok(())
    }

    /// The horizon in slots that `text` states. A bare number counts `bare`, or slots.
    pub(super) fn horizon(&self, text: &str, bare: Option<Nanos>) -> Result<Decimal, Refusal> {
        if self.problem != Problem::Demand {
            return self.measures.cells.numerals.read(text);
        }
        let length = Notation { bare: bare.or(Some(self.times.slot)), ..self.notations[0] }.read(text)?.length;
        Ok(Decimal::from_signed(length / self.times.slot, 0))
    }

    pub(super) fn horizon_unit(&self) -> Option<Nanos> {
        self.times.own_unit(Role::InstanceWidth)
    }

    /// For times of day: drops the jobs that arrive outside the period, and cuts the day of the others.
    fn order_day(&mut self, stated: &mut Stated) -> Result<(), Refusal> {
        let is_kept = self.period.keeps(&self.jobs);
        self.outside += is_kept.iter().filter(|&&is_kept| !is_kept).count();
        stated.retain(&is_kept);
        retain(&mut self.jobs, &is_kept);
        if let Some(cut) = self.period.cut_day(&mut self.jobs)? {
            let cut = hours_and_minutes(cut);
            stated.notes.facts.push(format!("the day begins at {cut}, so an earlier time is on the next day"));
        }
        Ok(())
    }

    /// When slot 0 begins, in the zone of the first arrival.
    fn origin(&self) -> Result<Moment, Refusal> {
        let first = self.jobs.iter().filter_map(|job| job.release).min_by_key(|release| release.at);
        let model = first.or(self.times.model.get());
        match (self.period.from, first) {
            (Some(from), _) => Ok(model.map_or(from, |model| Moment { at: from.or_in_zone_of(model).at, ..model })),
            // Slots are counted from midnight, so that they begin at round times.
            (None, Some(first)) => Ok(first.later(-(first.local().rem_euclid(DAY) % self.times.slot))),
            _ if model.or(self.period.to).is_some_and(|own| own.has_date) => {
                Err(Refusal::doubt("no job has an arrival", ["the start of the schedule with --from"]))
            }
            _ => Ok(Moment { at: 0, ..model.unwrap_or(Moment::undated(0)) }),
        }
    }

    /// Gives the items of `stated` their times in slots, and returns the names of those that run on arrival.
    fn round(&mut self, origin: Moment, stated: &mut Stated) -> Vec<String> {
        let (slot, is_demand) = (self.times.slot, self.problem == Problem::Demand);
        let (below, above) =
            (|length: Nanos| length.div_euclid(slot), |length: Nanos| (length + slot - 1).div_euclid(slot));
        let count = |slots: Nanos| Decimal::from_signed(slots.max(0), 0);
        let (mut horizon, mut pinned) = (Some(0), Vec::new());
        for ((job, item), line) in self.jobs.iter_mut().zip(&mut stated.spec.items).zip(&stated.lines) {
            let end_of_period =
                self.period.to.filter(|_| is_demand).map(|to| to.or_in_zone_of(job.release.unwrap_or(origin)));
            let arrival = job.release.unwrap_or(origin).at - origin.at;
            let (departure, duration) = (job.deadline.or(end_of_period).map(|end| end.at - origin.at), job.duration);
            let (mut start, mut end, mut length) = (above(arrival), departure.map(below), above(duration));
            let load = item.size.unwrap_or_default().0;
            if load.is_negative() && is_demand {
                start = start.min(end.unwrap_or(start));
                (length, job.runs_on_arrival) = (end.unwrap_or(start) - start, true);
            } else if end.is_some_and(|end| start + length > end)
                && departure.is_some_and(|own| arrival + duration <= own)
            {
                (start, end) = (below(arrival), Some(above(arrival + duration)));
                (length, job.runs_on_arrival) =
                    (if duration == 0 { 0 } else { above(arrival + duration) - start }, true);
                pinned.push(item.id.clone().unwrap_or_else(|| format!("line {line}")));
            }
            horizon = horizon.zip(end.max(departure.map(below))).map(|(horizon, end)| horizon.max(end));
            (item.release, item.deadline) = (job.release.map(|_| count(start)), end.map(count));
            item.size = Some(if is_demand { (count(length), load) } else { (load, count(length)) });
        }
        if let Some(horizon) = horizon.filter(|_| is_demand && !stated.has_width) {
            (stated.spec.width, stated.has_width) = (count(horizon), true);
        }
        pinned
    }

    pub(super) fn finish(mut self, stated: &mut Stated) -> Result<()> {
        let lengths = self.times.saw_lengths.get().then_some(Moment::undated(0));
        self.times.model.get().or(lengths).map(|model| self.period.check_against(model)).transpose()?;
        if self.has_times_of_day() {
            self.order_day(stated)?;
        }
        if self.jobs.is_empty() && self.outside > 0 {
            let count = self.outside;
            return Err(Error::input(format_args!(
                "none of the {count} jobs arrives in the period of --from and --to"
            )));
        }
        if self.jobs.is_empty() {
            return Ok(());
        }
        let (origin, slot, cells) = (self.origin()?, self.times.slot, self.measures.cells);
        let pinned = self.round(origin, stated);
        let header = |role: Role| cells.columns.get(role).map_or(role.name(), |column| &column.header.text).to_owned();
        let timetable = Timetable {
            slot,
            origin,
            has_clock: self.times.model.get().is_some() || origin.has_date,
            headers: [header(self.time.side), header(self.load.side)],
            date_order: cells.options.date_order,
            jobs: self.jobs,
        };
        let (jobs, length, start) = (timetable.jobs.len(), hours_and_minutes(slot), timetable.spell(origin, origin.at));
        let bare_width = cells.options.width.filter(|_| self.problem == Problem::Demand).and_then(|width| {
            let length = duration::in_words(duration::times(width, slot)?);
            Some(format!("--width {width} counts slots, and is {length} long; for hours give --width {width}h"))
        });
        let facts = [
            (true, format!("{jobs} jobs in slots of {length}; slot 0 begins at {start}")),
            (
                self.times.saw_serials.get(),
                "numbers were read as a spreadsheet's dates; if they are not, give --time-unit".into(),
            ),
            (self.outside > 0, format!("{} rows arrive outside the period", self.outside)),
            (
                self.overnight > 0,
                format!(
                    "{} jobs depart at an earlier time of day than they arrive, and stay overnight",
                    self.overnight
                ),
            ),
        ];
        let shortened = Vec::from_iter(self.shortened.iter().map(|line| format!("line {line}")));
        let changes = [
            (
                !pinned.is_empty(),
                format!("rounding to slots leaves no room for {}; each runs on arrival", listed(&pinned)),
            ),
            (
                !shortened.is_empty(),
                format!("a duration that overruns its window by its last digit is cut to it: {}", listed(&shortened)),
            ),
        ];
        stated.notes.layout.extend(bare_width);
        stated.notes.facts.extend(facts.into_iter().filter(|note| note.0).map(|note| note.1));
        stated.notes.changes.extend(changes.into_iter().filter(|note| note.0).map(|note| note.1));
        stated.timetable = Some(timetable);
        Ok(())
    }
}
