//! Cluster logs in the Standard Workload Format of the Parallel Workloads Archive, as parallel jobs.

use peakpack_model::{Decimal, InstanceSpec, ItemSpec, Problem};

use super::clock::{self, Dates, Nanos, SECOND};
use super::{Format, ReadOptions, Stated, at_line, check_row_count};
use crate::error::{Error, Result};

const FIELDS: usize = 18;

fn jobs(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let content = text.lines().map(|line| line.split([';', '#']).next().unwrap_or_default().trim());
    (1..).zip(content).filter(|line| !line.1.is_empty())
}

/// The value of a comment such as `; MaxProcs: 128`.
fn header(text: &str, name: &str) -> Option<i64> {
    let mut comments = text.lines().filter_map(|line| line.trim_start().strip_prefix(';')?.split_once(':'));
    comments.find(|comment| comment.0.trim().eq_ignore_ascii_case(name))?.1.split_whitespace().next()?.parse().ok()
}

pub(super) fn fits(text: &str) -> bool {
    let is_job = |line: &str| {
        let mut fields = line.split_whitespace();
        fields.clone().take(FIELDS + 1).count() == FIELDS && fields.all(|field| field.parse::<Decimal>().is_ok())
    };
    // A plain instance of eight items on one line has 18 numbers too, but no -1.
    let begins_as_log =
        jobs(text).next().is_some_and(|(_, line)| is_job(line) && (line.contains("-1") || jobs(text).nth(1).is_some()));
    begins_as_log
        || text.trim_start().starts_with(';')
            && ["MaxProcs", "MaxNodes"].iter().any(|name| header(text, name).is_some())
}

/// An end of the period, as the time since the log began.
fn since_start(text: &str, option: &str, value: Option<&str>, options: &ReadOptions) -> Result<Option<Nanos>> {
    let Some(value) = value else { return Ok(None) };
    let failed = |cause: String| Error::input(cause).at(option);
    if let Some(span) = clock::plain_span(value, Some(SECOND)) {
        return Ok(Some(span));
    }
    let moment = Dates::new(options.date_order).read(value).map_err(failed)?;
    let start = header(text, "UnixStartTime")
        .ok_or_else(|| failed("the log has no UnixStartTime; give a length of time, such as 7d".into()))?;
    let zone = if moment.offset.is_some() { 0 } else { header(text, "TimeZone").unwrap_or(0) };
    Ok(Some(moment.at - (Nanos::from(start) + Nanos::from(zone)) * SECOND))
}

pub(super) fn instance(text: &str, options: &ReadOptions) -> Result<Stated> {
    check_row_count(jobs(text).count())?;
    let from = since_start(text, "--from", options.from.as_deref(), options)?;
    let to = since_start(text, "--to", options.to.as_deref(), options)?;
    let machines = ["MaxProcs", "MaxNodes"].iter().find_map(|name| header(text, name).filter(|&count| count > 0));
    let spec = InstanceSpec::new(Problem::Parallel, machines.unwrap_or(0) as u64, []);
    let mut stated = Stated::new(Format::Swf, spec, machines.is_some());
    let (mut skipped, mut outside) = (0, 0);
    for (line, job) in jobs(text) {
        let fields: Vec<&str> = job.split_whitespace().take(8).collect();
        // Numbered from 1, as the format does. A negative number means unknown.
        let field = |number: usize| {
            let cut_short =
                || at_line(line, format_args!("a job has {FIELDS} fields, and this one has {}", fields.len()));
            let value = fields.get(number - 1).ok_or_else(cut_short)?.parse::<Decimal>();
            Ok::<_, Error>(
                Some(value.map_err(|cause| at_line(line, format_args!("field {number}: {cause}")))?)
                    .filter(|value| !value.is_negative()),
            )
        };
        let processors = [field(5)?, field(8)?].into_iter().flatten().find(|&count| count > 0.into());
        let submitted = field(2)?.and_then(|seconds| clock::times(seconds, SECOND));
        if from.is_some_and(|from| submitted.is_none_or(|at| at < from))
            || to.is_some_and(|to| submitted.is_none_or(|at| at >= to))
        {
            outside += 1;
        } else if let Some((processors, seconds)) = processors.zip(field(4)?) {
            let mut item = ItemSpec::new(processors, seconds);
            item.id = Some(fields[0].into());
            stated.spec.items.push(item);
            stated.lines.push(line);
        } else {
            skipped += 1;
        }
    }
    let period = if from.or(to).is_some() { format!(", {outside} outside the period") } else { String::new() };
    stated.notes.push(format!(
        "read as --format swf: {} jobs, {skipped} skipped for an unknown running time or processor count{period}; \
         all count as submitted at time 0",
        stated.lines.len()
    ));
    Ok(stated)
}
