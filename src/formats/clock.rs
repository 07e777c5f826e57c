//! Moments and lengths of time, as people spell them.

use jiff::civil::{Date, date};
use jiff::tz::Offset;
use peakpack_model::Decimal;

use super::DateOrder;
use super::numerals::Numerals;

/// A length of time, or a moment counted from 1970.
pub(super) type Nanos = i128;
pub(super) const SECOND: Nanos = 1_000_000_000;
const MINUTE: Nanos = 60 * SECOND;
const HOUR: Nanos = 60 * MINUTE;
pub(super) const DAY: Nanos = 24 * HOUR;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The length of the unit with this name in lower case.
pub(super) fn unit(name: &str) -> Option<Nanos> {
    Some(match name {
        "ms" => SECOND / 1000,
        "s" | "sec" | "secs" | "second" | "seconds" => SECOND,
        "m" | "min" | "mins" | "minute" | "minutes" => MINUTE,
        "h" | "hr" | "hrs" | "hour" | "hours" => HOUR,
        "d" | "day" | "days" => DAY,
        _ => return None,
    })
}

/// `count` times `unit`, unless that is negative or longer than any calendar.
pub(super) fn times(count: Decimal, unit: Nanos) -> Option<Nanos> {
    // Nine places, rounded: a spreadsheet's 0.33333333333333331 hours are 20 minutes to a few microseconds.
    let billionths = Nanos::try_from(count.floor_scaled(9)).ok().filter(|_| !count.is_negative())?;
    Some(billionths.checked_mul(unit)? / 1_000_000_000).filter(|&length| length < 10_000_000 * DAY)
}

/// `90 min`, `1h30m`, `1:30` (hours and minutes), or a bare number of `bare` units.
pub(super) fn span(text: &str, bare: Option<Nanos>, numerals: &Numerals) -> Result<Nanos, String> {
    let refusal = || format!("`{text}` is no length of time, such as 15m, 1.5h or 1:30");
    let length = |number: &str, unit| times(numerals.read(number.trim())?, unit).ok_or_else(refusal);
    if super::numerals::is_number(text) {
        let unit = bare.ok_or_else(|| format!("`{text}` has no unit; give --time-unit h, min or s"))?;
        return length(text, unit);
    }
    if text.contains(':') {
        let parts: Vec<&str> = text.splitn(3, ':').collect();
        return parts
            .iter()
            .zip([HOUR, MINUTE, SECOND])
            .map(|(part, unit)| length(part, unit).map_err(|_| refusal()))
            .sum();
    }
    let (lower, mut total) = (text.to_lowercase(), 0);
    let mut rest = lower.trim();
    for _ in 0..5 {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).filter(|&at| at > 0).ok_or_else(refusal)?);
        let (name, after) = after.split_at(after.find(|letter: char| !letter.is_alphabetic()).unwrap_or(after.len()));
        total += length(number, unit(name).ok_or_else(refusal)?)?;
        rest = after.trim();
        if rest.is_empty() {
            return Ok(total);
        }
    }
    Err(refusal())
}

/// [`span`] for the value of an option.
pub(super) fn plain_span(text: &str, bare: Option<Nanos>) -> Option<Nanos> {
    span(text.trim(), bare, &Numerals::new(None, false)).ok()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Moment {
    /// In UTC if there is an offset, and from midnight if there is no date.
    pub(super) at: Nanos,
    pub(super) has_date: bool,
    pub(super) offset: Option<Nanos>,
}

/// The moment that a spreadsheet shows as this number of days, if that falls in the years 1982 to 2091.
pub(super) fn from_serial(days: Decimal) -> Option<Moment> {
    const DAYS_BEFORE_1970: Nanos = 25_569;
    let since_1900 = times(days, DAY).filter(|_| (30_000.into()..70_000.into()).contains(&days))?;
    Some(Moment {
        at: (since_1900 + SECOND / 2) / SECOND * SECOND - DAYS_BEFORE_1970 * DAY,
        has_date: true,
        offset: None,
    })
}

/// Reads the moments of one file, whose dates all have one order.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dates {
    declared: Option<DateOrder>,
    saw_day_first: bool,
    saw_month_first: bool,
}

/// A date whose year is known. Its day and month may still be either way round.
enum Day {
    Known(i16, i8, i8),
    Open(i16, i8, i8),
}

/// The date and the time of day of a text in lower case.
fn split(text: &str) -> (&str, &str) {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let hour_end =
        text.find(':').or_else(|| Some(text.strip_suffix("am").or(text.strip_suffix("pm"))?.trim_end().len()));
    let Some(hour_end) = hour_end else { return (text, "") };
    let (day, time) = text.split_at(text[..hour_end].trim_end_matches(is_digit).len());
    (day.strip_suffix('t').filter(|day| day.ends_with(is_digit)).unwrap_or(day).trim_end_matches([' ', ',']), time)
}

fn day(text: &str) -> Option<Day> {
    let named = |names: &[&str], word: &str| names.iter().position(|name| word.len() >= 3 && name.starts_with(word));
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<&str> =
        words.filter(|&word| !matches!(word, "" | "at" | "of") && named(&WEEKDAYS, word).is_none()).take(4).collect();
    let number = |word: &str| {
        ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word).parse::<i8>().ok()
    };
    let month = |word: &str| named(&MONTHS, word).map(|index| index as i8 + 1);
    let year = |word: &str| match (word.len(), word.parse::<i16>().ok()?) {
        (4, year) => Some(year),
        (2, year) => Some(if year < 70 { 2000 + year } else { 1900 + year }),
        _ => None,
    };
    match words[..] {
        [compact] if compact.len() == 8 && compact.is_ascii() => {
            Some(Day::Known(year(&compact[..4])?, number(&compact[4..6])?, number(&compact[6..])?))
        }
        [first, second, third] => Some(match (month(first), month(second)) {
            (Some(month), _) => Day::Known(year(third)?, month, number(second)?),
            (_, month) if first.len() == 4 && number(first).is_none() => {
                Day::Known(year(first)?, month.or(number(second))?, number(third)?)
            }
            (_, Some(month)) => Day::Known(year(third)?, month, number(first)?),
            _ if text.contains('.') => Day::Known(year(third)?, number(second)?, number(first)?),
            // 18-10-08 may begin or end with its year.
            _ if text.contains('-') && third.len() < 4 => return None,
            _ => Day::Open(year(third)?, number(first)?, number(second)?),
        }),
        _ => None,
    }
}

/// The time since midnight, and the offset from UTC if one is stated.
fn time_of_day(text: &str) -> Option<(Nanos, Option<Nanos>)> {
    let (digits, rest) = text
        .split_at(text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len()));
    let mut parts = digits.splitn(3, ':').map(|part| part.replace(',', ".").parse::<Decimal>().ok());
    let mut part =
        |unit, limit: u64| times(parts.next().unwrap_or(Some(0.into())).filter(|&part| part < limit.into())?, unit);
    let (mut hours, past) = (part(HOUR, 25)?, part(MINUTE, 60)? + part(SECOND, 61)?);
    let rest = rest.replace(['.', ' '], "");
    let zone = match rest.split_at_checked(2) {
        Some((half @ ("am" | "pm"), zone)) if (HOUR..=12 * HOUR).contains(&hours) => {
            hours = hours % (12 * HOUR) + if half == "pm" { 12 * HOUR } else { 0 };
            zone
        }
        _ => &rest,
    };
    let shift = ["z", "utc", "gmt"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let offset = match shift.split_at_checked(1) {
        _ if shift.is_empty() => (!zone.is_empty()).then_some(0),
        Some((sign @ ("+" | "-"), size)) => {
            let number = Nanos::from(size.replace(':', "").parse::<u16>().ok()?);
            let size = if size.len() <= 2 { number * HOUR } else { number / 100 * HOUR + number % 100 * MINUTE };
            Some(Some(if sign == "-" { -size } else { size }).filter(|_| size < DAY)?)
        }
        _ => return None,
    };
    (hours + past <= DAY).then_some((hours + past, offset))
}

/// In lower case, and with the colons that ISO 8601's compact form leaves out.
fn normalised(text: &str) -> String {
    let mut text = text.trim().to_lowercase().replace(['\u{a0}', '\u{202f}'], " ");
    let is_digits =
        |text: &str, range| text.get(range).is_some_and(|part: &str| part.bytes().all(|byte| byte.is_ascii_digit()));
    if is_digits(&text, 0..8) && text[8..].starts_with(['t', ' ']) && is_digits(&text, 9..13) {
        if is_digits(&text, 13..15) {
            text.insert(13, ':');
        }
        text.insert(11, ':');
    }
    text
}

impl Dates {
    pub(super) fn new(declared: Option<DateOrder>) -> Self {
        Self { declared, saw_day_first: false, saw_month_first: false }
    }

    /// Learns from one moment of the file.
    pub(super) fn observe(&mut self, text: &str) {
        if let Some(Day::Open(_, first, second)) = day(split(&normalised(text)).0) {
            self.saw_day_first |= first > 12;
            self.saw_month_first |= second > 12;
        }
    }

    pub(super) fn read(&self, text: &str) -> Result<Moment, String> {
        let refusal = || format!("`{text}` is no date or time, such as 2026-04-03 18:30");
        let lower = normalised(text);
        let (day_text, time_text) = split(&lower);
        let (time, offset) =
            if time_text.is_empty() { (0, None) } else { time_of_day(time_text).ok_or_else(refusal)? };
        if day_text.is_empty() && !time_text.is_empty() {
            return Ok(Moment { at: time - offset.unwrap_or(0), has_date: false, offset });
        }
        let (year, month, day) =
            match (day(day_text).ok_or_else(refusal)?, self.declared, self.saw_day_first, self.saw_month_first) {
                (Day::Known(year, month, day), ..) => (year, month, day),
                (Day::Open(year, day, month), Some(DateOrder::DayFirst), ..)
                | (Day::Open(year, day, month), None, true, false) => (year, month, day),
                (Day::Open(year, month, day), Some(DateOrder::MonthFirst), ..)
                | (Day::Open(year, month, day), None, false, true) => (year, month, day),
                (Day::Open(year, first, second), ..) if first == second || first.max(second) > 12 => {
                    (year, first.min(second), first.max(second))
                }
                _ => {
                    return Err(format!(
                        "`{text}` is ambiguous; give --date-order dmy if the day comes first, or --date-order mdy"
                    ));
                }
            };
        let midnight = Date::new(year, month, day).map_err(|_| refusal())?.duration_since(date(1970, 1, 1)).as_nanos();
        Ok(Moment { at: midnight + time - offset.unwrap_or(0), has_date: true, offset })
    }
}

/// Hours and minutes, with seconds only where there are some.
pub(super) fn hours_and_minutes(length: Nanos) -> String {
    let seconds = Decimal::from_scaled((length % MINUTE).unsigned_abs(), 9);
    let tail = if seconds == 0.into() {
        String::new()
    } else {
        format!(":{}{seconds}", if seconds < 10.into() { "0" } else { "" })
    };
    format!("{:02}:{:02}{tail}", length / HOUR, length % HOUR / MINUTE)
}

impl Moment {
    /// The moment `at`, written with a date and an offset if this one has them.
    pub(super) fn spell(self, at: Nanos) -> String {
        let local = at + self.offset.unwrap_or(0);
        let zone = self
            .offset
            .map(|offset| format!("{}{}", if offset < 0 { '-' } else { '+' }, hours_and_minutes(offset.abs())))
            .unwrap_or_default();
        let calendar = jiff::Timestamp::from_second(local.div_euclid(SECOND) as i64)
            .map(|instant| Offset::UTC.to_datetime(instant).date());
        let time = hours_and_minutes(local.rem_euclid(DAY));
        match (calendar, local.div_euclid(DAY)) {
            (Ok(day), _) if self.has_date => format!("{day} {time}{}{zone}", if time.len() == 5 { ":00" } else { "" }),
            (_, 0) => format!("{time}{zone}"),
            (_, days) => format!("{time}{zone} {days:+}d"),
        }
    }
}
