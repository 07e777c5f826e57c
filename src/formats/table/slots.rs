//! From clock times to slots, and back.
//!
//! A release is rounded up, a deadline down and a duration up, so a schedule in slots is feasible
//! in real time, and its load is never understated. A job that this leaves without room runs on
//! arrival, and holds every slot that it touches.

use std::fmt;

use peakpack_model::{Decimal, Instance, Placement, Problem};

use super::super::clock::{self, DAY, Dates, Moment, Nanos, SECOND};
use super::super::numerals::{self, Numerals};
use super::super::{ReadOptions, Stated, csv_out, escape};
use super::Reader;
use crate::error::{Error, Result};

/// Hours to two places, or times to the minute, can make a job seem this much longer than its window.
const ROUNDING_SLACK: Nanos = 60 * SECOND;

#[derive(Debug, Clone, Copy)]
pub(super) struct Times {
    pub(super) release: Option<Nanos>,
    pub(super) deadline: Option<Nanos>,
    pub(super) duration: Nanos,
}

#[derive(Debug, Clone)]
struct Job {
    times: Times,
    stated_duration: String,
    runs_on_arrival: bool,
}

/// What it takes to state a schedule in the user's terms.
#[derive(Debug, Clone)]
pub(in crate::formats) struct Timetable {
    slot: Nanos,
    /// When slot 0 begins.
    origin: Nanos,
    /// A moment of the file, whose form the others are written in. `None` if times are lengths from 0.
    model: Option<Moment>,
    /// The headers of the duration and the load.
    headers: [String; 2],
    jobs: Vec<Job>,
}

/// Collects the jobs of a table.
pub(super) struct Slotter {
    table: Timetable,
    numerals: Numerals,
    dates: Dates,
    bare_unit: Option<Nanos>,
    saw_lengths: bool,
    saw_serials: bool,
    /// `--from` and `--to`.
    period: [Option<Moment>; 2],
    outside: usize,
    overnight: usize,
}

fn positive_span(option: &str, text: &str) -> Result<Nanos> {
    let length =
        clock::unit(&text.trim().to_lowercase()).or_else(|| clock::plain_span(text, None)).filter(|&length| length > 0);
    length.ok_or_else(|| {
        Error::input(format_args!("{option} is `{text}`; give a length of time with its unit, such as 15m"))
    })
}

impl Slotter {
    pub(super) fn new(slot: &str, reader: &Reader, options: &ReadOptions) -> Result<Self> {
        let slot = positive_span("--slot", slot)?;
        let unit =
            |text: &str| if matches!(text, "slot" | "slots") { Ok(slot) } else { positive_span("--time-unit", text) };
        let bare_unit = options.time_unit.as_deref().map(unit).transpose()?;
        let end = |option: &str, text: &str| {
            let length = clock::plain_span(text, bare_unit).filter(|_| !text.contains(':'));
            let moment =
                length.map_or_else(|| reader.dates.read(text), |at| Ok(Moment { at, has_date: false, offset: None }));
            moment.map_err(|cause| Error::input(cause).at(option))
        };
        let from = options.from.as_deref().map(|text| end("--from", text)).transpose()?;
        let to = options.to.as_deref().map(|text| end("--to", text)).transpose()?;
        if from.zip(to).is_some_and(|(from, to)| from.at >= to.at) {
            return Err(Error::input("--to must be later than --from; the period ends just before it"));
        }
        let table = Timetable { slot, origin: 0, model: None, headers: Default::default(), jobs: Vec::new() };
        let (numerals, dates) = (reader.numerals, reader.dates);
        Ok(Self {
            table,
            numerals,
            dates,
            bare_unit,
            saw_lengths: false,
            saw_serials: false,
            period: [from, to],
            outside: 0,
            overnight: 0,
        })
    }

    pub(super) fn duration(&self, cell: &str, unit: Option<Nanos>) -> Result<Nanos, String> {
        clock::span(cell, unit.or(self.bare_unit), &self.numerals)
    }

    /// A release or a deadline. All those of a file must be comparable.
    pub(super) fn moment(&mut self, cell: &str, unit: Option<Nanos>) -> Result<Nanos, String> {
        let serial =
            self.numerals.read(cell).ok().filter(|_| unit.or(self.bare_unit).is_none()).and_then(clock::from_serial);
        self.saw_serials |= serial.is_some();
        let is_length = serial.is_none() && numerals::is_number(cell)
            || !cell.contains(':') && clock::plain_span(cell, None).is_some();
        self.saw_lengths |= is_length;
        let moment = if is_length { None } else { Some(serial.map_or_else(|| self.dates.read(cell), Ok)?) };
        self.table.model = self.table.model.or(moment);
        let form = |moment: Option<Moment>| moment.map(|moment| (moment.has_date, moment.offset.is_some()));
        if form(moment) != form(self.table.model) || self.saw_lengths && moment.is_some() {
            return Err(format!(
                "`{cell}` cannot be compared with the times above; give all of them a date and a zone, or none"
            ));
        }
        moment.map_or_else(|| self.duration(cell, unit), |moment| Ok(moment.at))
    }

    /// `--from` and `--to`. Without a zone they are in that of the file.
    fn period(&self) -> [Option<Nanos>; 2] {
        let zone = self.table.model.and_then(|model| model.offset).unwrap_or(0);
        self.period.map(|end| end.map(|end| if end.offset.is_some() { end.at } else { end.at - zone }))
    }

    pub(super) fn is_in_period(&mut self, release: Option<Nanos>) -> bool {
        let [from, to] = self.period();
        let is_inside = release.is_none_or(|at| from.is_none_or(|from| from <= at) && to.is_none_or(|to| at < to));
        self.outside += usize::from(!is_inside);
        is_inside
    }

    pub(super) fn add(&mut self, mut times: Times, stated_duration: &str) -> Result<(), String> {
        if let (Some(release), Some(deadline)) = (times.release, &mut times.deadline) {
            if *deadline < release && self.table.model.is_some_and(|model| !model.has_date) {
                (*deadline, self.overnight) = (*deadline + DAY, self.overnight + 1);
            }
            let (window, ends) = (*deadline - release, || [release, *deadline].map(|at| self.table.spell(at)));
            if window < 0 {
                let [from, to] = ends();
                return Err(format!("it departs at {to}, before it arrives at {from}"));
            }
            let is_rounded = times.duration % ROUNDING_SLACK != 0 && self.table.slot >= ROUNDING_SLACK;
            if times.duration > window && !(is_rounded && times.duration - window < ROUNDING_SLACK) {
                let [from, to] = ends();
                return Err(format!("its duration {stated_duration} is longer than its window from {from} to {to}"));
            }
            times.duration = times.duration.min(window);
        }
        self.table.jobs.push(Job { times, stated_duration: stated_duration.into(), runs_on_arrival: false });
        Ok(())
    }

    /// Gives the items of `stated`, which hold their load on both sides, their time in slots.
    pub(super) fn finish(mut self, headers: [String; 2], stated: &mut Stated) -> Result<()> {
        let ([from, to], slot) = (self.period(), self.table.slot);
        let has_date = |moment: &Moment| moment.has_date;
        let has_times = self.table.model.is_some() || self.saw_lengths;
        if has_times
            && self.period.iter().flatten().any(|end| end.has_date != self.table.model.as_ref().is_some_and(has_date))
        {
            return Err(Error::input("--from and --to must have a date if the file's times have one, and only then"));
        }
        if self.table.jobs.is_empty() && self.outside > 0 {
            return Err(Error::input(format_args!(
                "none of the {} jobs arrives in the period of --from and --to",
                self.outside
            )));
        }
        self.table.model = self.table.model.or(self.period.into_iter().flatten().find(has_date));
        let zone = self.table.model.and_then(|model| model.offset).unwrap_or(0);
        let times = || self.table.jobs.iter().map(|job| job.times);
        let first = times().filter_map(|times| times.release).min();
        if first.or(from).is_none() && self.table.model.as_ref().is_some_and(has_date) {
            return Err(Error::input("no job has an arrival; give the start of the schedule with --from"));
        }
        // Slots are counted from midnight, so that they begin at round times.
        let origin = from.or(first.map(|first| first - (first + zone).rem_euclid(DAY) % slot)).unwrap_or(0);
        let last = times().map(|times| times.deadline.or(to)).collect::<Option<Vec<_>>>();
        let last = last.map(|deadlines| deadlines.into_iter().max().unwrap_or(origin));
        (self.table.origin, self.table.headers) = (origin, headers);

        let (below, above) =
            (|length: Nanos| length.div_euclid(slot), |length: Nanos| (length + slot - 1).div_euclid(slot));
        let count = |slots: Nanos| Decimal::from_scaled(slots.max(0).unsigned_abs(), 0);
        let (mut horizon, mut pinned) = (last.map_or(0, |last| below(last - origin)), Vec::new());
        let is_demand = stated.spec.problem == Problem::Demand;
        for ((job, item), line) in self.table.jobs.iter_mut().zip(&mut stated.spec.items).zip(&stated.lines) {
            let Times { release, deadline, duration } = job.times;
            let (arrival, departure) =
                (release.unwrap_or(origin) - origin, deadline.or(to.filter(|_| is_demand)).map(|at| at - origin));
            let (mut start, mut end, mut length) = (above(arrival), departure.map(below), above(duration));
            if end.is_some_and(|end| start + length > end)
                && departure.is_some_and(|departure| arrival + duration <= departure)
            {
                (start, end) = (below(arrival), Some(above(arrival + duration)));
                (length, job.runs_on_arrival) =
                    (if duration == 0 { 0 } else { above(arrival + duration) - start }, true);
                pinned.push(item.id.clone().unwrap_or_else(|| format!("line {line}")));
            }
            horizon = horizon.max(end.unwrap_or(0));
            (item.release, item.deadline) = (release.map(|_| count(start)), end.map(count));
            item.size =
                item.size.map(|(load, _)| if is_demand { (count(length), load) } else { (load, count(length)) });
        }
        if is_demand && last.is_some() && !stated.has_width {
            (stated.spec.width, stated.has_width) = (count(horizon), true);
        }
        let (jobs, length, start) = (self.table.jobs.len(), clock::hours_and_minutes(slot), self.table.spell(origin));
        let notes = [
            (true, format!("{jobs} jobs in slots of {length}; slot 0 begins at {start}")),
            (self.saw_serials, "numbers were read as a spreadsheet's dates; if they are not, give --time-unit".into()),
            (self.outside > 0, format!("{} rows arrive outside the period", self.outside)),
            (
                self.overnight > 0,
                format!(
                    "{} jobs depart at an earlier time of day than they arrive, and stay overnight",
                    self.overnight
                ),
            ),
            (
                !pinned.is_empty(),
                format!("rounding to slots leaves no room for {}; each runs on arrival", pinned.join(", ")),
            ),
        ];
        stated.notes.extend(notes.into_iter().filter(|note| note.0).map(|note| note.1));
        stated.timetable = Some(self.table);
        Ok(())
    }
}

impl Timetable {
    fn spell(&self, at: Nanos) -> String {
        self.model.map_or_else(|| clock::hours_and_minutes(at), |model| model.spell(at))
    }

    /// The schedule as CSV.
    pub(in crate::formats) fn write(
        &self,
        instance: &Instance,
        placements: &[Placement],
        out: &mut fmt::Formatter,
    ) -> fmt::Result {
        let is_demand = instance.spec().problem == Problem::Demand;
        let [duration, load] = self.headers.each_ref().map(|header| escape::csv(header));
        writeln!(
            out,
            "id,start,end,{duration},{load},{}",
            if is_demand { "arrival,departure,note" } else { "on_machines" }
        )?;
        let jobs = self
            .jobs
            .iter()
            .zip(&instance.spec().items)
            .flat_map(|(job, item)| std::iter::repeat_n(job, item.count as usize));
        for (job, placement) in jobs.zip(placements) {
            let (slots, load) =
                if is_demand { (placement.x, placement.height) } else { (placement.y, placement.width) };
            let planned = self.origin + clock::times(slots.unwrap_or_default(), self.slot).unwrap_or(0);
            let start = job.times.release.filter(|_| job.runs_on_arrival).unwrap_or(planned);
            let [id, duration] = [placement.id.as_deref().unwrap_or_default(), &job.stated_duration].map(escape::csv);
            write!(out, "{id},{},{},{duration},{load},", self.spell(start), self.spell(start + job.times.duration))?;
            if is_demand {
                let [arrival, departure] =
                    [job.times.release, job.times.deadline].map(|at| at.map(|at| self.spell(at)).unwrap_or_default());
                writeln!(out, "{arrival},{departure},{}", if job.runs_on_arrival { "runs on arrival" } else { "" })?;
            } else {
                writeln!(out, "{}", csv_out::machines(placement))?;
            }
        }
        Ok(())
    }
}
