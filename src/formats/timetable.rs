//! What it takes to go between a schedule in slots and the user's clock times.

use std::fmt;

use peakpack_core::error::{Error, ErrorKind, Result};
use peakpack_model::{Decimal, Instance, Placement, Problem};

use super::clock::{Dates, Moment};
use super::duration::{Nanos, SECOND};
use super::solution_file::ScheduledRow;
use super::{csv_out, duration};
use crate::common::escape;

#[derive(Debug, Clone)]
pub(super) struct Job {
    pub(super) release: Option<Moment>,
    pub(super) deadline: Option<Moment>,
    pub(super) duration: Nanos,
    pub(super) stated_duration: String,
    /// Whether it starts at its release, which need not be where a slot begins.
    pub(super) runs_on_arrival: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Timetable {
    pub(super) slot: Nanos,
    /// When slot 0 begins.
    pub(super) origin: Moment,
    /// Whether the times are those of a clock, and not lengths from 0.
    pub(super) has_clock: bool,
    /// The headers of the duration and the load.
    pub(super) headers: [String; 2],
    /// What `--date-order` says, for a schedule that a spreadsheet has saved again.
    pub(super) date_order: Option<super::DateOrder>,
    /// One for each item of the instance.
    pub(super) jobs: Vec<Job>,
}

impl Timetable {
    /// The moment `at`, in the zone of `model`.
    pub(super) fn spell(&self, model: Moment, at: Nanos) -> String {
        if self.has_clock { model.spell(at) } else { duration::hours_and_minutes(at) }
    }

    /// The job of each copy.
    fn copies<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = &'a Job> {
        self.jobs
            .iter()
            .zip(&instance.spec().items)
            .flat_map(|(job, item)| std::iter::repeat_n(job, item.count as usize))
    }

    /// The schedule as CSV. Each row is in the zone that it came in.
    pub(super) fn write(&self, instance: &Instance, placements: &[Placement], out: &mut fmt::Formatter) -> fmt::Result {
        let is_demand = instance.settings().problem == Problem::Demand;
        let [duration, load] = self.headers.each_ref().map(|header| escape::csv(header));
        let last = match instance.settings().cluster_count() {
            _ if is_demand => "arrival,departure,note",
            1 => "on_machines",
            _ => "on_machines,cluster",
        };
        writeln!(out, "id,start,end,{duration},{load},{last}")?;
        for (job, placement) in self.copies(instance).zip(placements) {
            let (slots, load) =
                if is_demand { (placement.x, placement.height) } else { (placement.y, placement.width) };
            let planned = self.origin.at + duration::times(slots.unwrap_or_default(), self.slot).unwrap_or(0);
            let start = job.release.filter(|_| job.runs_on_arrival).map_or(planned, |release| release.at);
            let model = job.release.or(job.deadline).unwrap_or(self.origin);
            let [start, end] = [start, start + job.duration].map(|at| self.spell(model, at));
            let [id, duration] = [placement.id.as_deref().unwrap_or_default(), &job.stated_duration].map(escape::csv);
            write!(out, "{id},{start},{end},{duration},{load},")?;
            if is_demand {
                let [arrival, departure] =
                    [job.release, job.deadline].map(|own| own.map(|own| self.spell(own, own.at)).unwrap_or_default());
                writeln!(out, "{arrival},{departure},{}", if job.runs_on_arrival { "runs on arrival" } else { "" })?;
            } else {
                let cluster = placement.cluster.map(|cluster| format!(",{cluster}")).unwrap_or_default();
                writeln!(out, "{}{cluster}", csv_out::machines(placement))?;
            }
        }
        Ok(())
    }

    fn read(&self, text: &str, dates: &Dates) -> Result<Nanos> {
        if !self.has_clock {
            return duration::of_option(text, None)
                .ok_or_else(|| Error::input(format_args!("`{text}` is no length of time")));
        }
        let moment = dates.read(text)?;
        if (moment.has_date, moment.offset.is_some()) != (self.origin.has_date, self.origin.offset.is_some()) {
            return Err(Error::input(format_args!("`{text}` cannot be compared with the times of the instance")));
        }
        Ok(moment.at)
    }

    /// The inverse of [`write`](Self::write).
    pub(super) fn placements(&self, instance: &Instance, rows: &[ScheduledRow]) -> Result<Vec<Placement>> {
        let fault = |cause: String| Error::new(ErrorKind::Fault, cause);
        if rows.len() != instance.item_count() {
            return Err(fault(format!("there are {} rows for {} jobs", rows.len(), instance.item_count())));
        }
        let (spec, mut dates) = (instance.spec(), Dates::new(self.date_order));
        rows.iter().flat_map(|row| &row.times).for_each(|time| dates.observe(time));
        let mut placements = Vec::with_capacity(rows.len());
        for ((row, job), item) in rows.iter().zip(self.copies(instance)).zip(spec.copies()) {
            let at_line = |error: Error| error.at(format_args!("line {}", row.line));
            let [start, end] = row.times.each_ref().map(|time| self.read(time, &dates).map_err(at_line));
            let (start, end) = (start?, end?);
            if let Some((own, expected)) = row.id.as_ref().zip(item.id.as_ref()).filter(|ids| ids.0 != ids.1) {
                return Err(at_line(fault(format!(
                    "it is for {own:?}, and the instance has {expected:?} in its place"
                ))));
            }
            if (end - start - job.duration).abs() >= SECOND {
                let length = duration::hours_and_minutes(job.duration);
                return Err(at_line(fault(format!(
                    "the job takes {length}, and runs from {} to {}",
                    row.times[0], row.times[1]
                ))));
            }
            let slots = match job.release.filter(|_| job.runs_on_arrival) {
                Some(release) if start == release.at => item.release.unwrap_or_default(),
                Some(_) => {
                    return Err(at_line(fault(format!("the job must run on arrival, and starts at {}", row.times[0]))));
                }
                None if (start - self.origin.at) % self.slot == 0 => {
                    Decimal::from_signed((start - self.origin.at) / self.slot, 0)
                }
                None => return Err(at_line(fault(format!("it starts at {}, between two time slots", row.times[0])))),
            };
            let (mut placement, (width, height)) = (Placement::default(), item.size.unwrap_or_default());
            (placement.id, placement.cluster) = (item.id.clone(), row.cluster);
            if spec.problem == Problem::Demand {
                (placement.x, placement.width, placement.height) = (Some(slots), width, row.load);
            } else {
                (placement.y, placement.width, placement.height) = (Some(slots), row.load, height);
                match row.machines.as_deref() {
                    _ if spec.problem != Problem::Strip && !spec.contiguous => {
                        placement.machines.clone_from(&row.machines);
                    }
                    Some([(first, _)]) => placement.x = Some(*first),
                    _ => {}
                }
            }
            placements.push(placement);
        }
        Ok(placements)
    }
}
