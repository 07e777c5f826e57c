//! What the columns of a table mean, by their headers.

use peakpack_model::Problem;

use super::super::clock::{self, Nanos};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Width,
    Height,
    /// Whichever side no other column gives.
    Length,
    Duration,
    Power,
    Machines,
    Count,
    Release,
    Deadline,
    Rotation,
    Format,
    Name,
    Problem,
    InstanceWidth,
    Objective,
    Alpha,
    Contiguous,
}

/// Each role with its names. The first is its own, and those after `|` count only if no other is there.
const NAMES: [(Role, &str); 18] = [
    (
        Role::Id,
        "id | name label job jobid jobname task taskid item itemid session sessionid part appliance device vehicle",
    ),
    (Role::Width, "width w breadth"),
    (Role::Height, "height h"),
    (Role::Length, "length len l"),
    (Role::Duration, "duration dur runtime runningtime processingtime chargingtime chargingduration charging | time"),
    (Role::Power, "power kw mw watt watts chargingpower | load"),
    (Role::Machines, "machines processors procs cpus cpu cores | nodes"),
    (Role::Count, "count quantity qty copies | pieces pcs"),
    (
        Role::Release,
        "release arrival arrive earliest earlieststart connectionstart connectiontime plugin ready | start from available",
    ),
    (
        Role::Deadline,
        "deadline departure depart due latestend latestfinish connectionend disconnecttime plugout unplug | end to until latest",
    ),
    (Role::Rotation, "rotation rotate rotatable"),
    (Role::Format, "peakpack_format"),
    (Role::Name, "instance_name"),
    (Role::Problem, "problem"),
    (Role::InstanceWidth, "instance_width stripwidth horizon"),
    (Role::Objective, "objective"),
    (Role::Alpha, "alpha"),
    (Role::Contiguous, "contiguous"),
];

/// Units that say nothing about time.
const OTHER_UNITS: [&str; 7] = ["kw", "mw", "w", "mm", "cm", "in", "slots"];

impl Role {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize].1.split(' ').next().unwrap_or_default()
    }
}

/// The words of a header in lower case: `ChargingHours` and `charging (hours)` have the same.
fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for letter in header.replace("kW", "kw").chars().take(200) {
        spaced.extend((after_lower && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        after_lower = letter.is_lowercase();
    }
    spaced.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn key(header: &str) -> String {
    words(header).concat()
}

/// A header without the unit at its end, and that unit if it is one of time.
fn stem_and_unit(header: &str) -> (String, Option<Nanos>) {
    let mut words = words(header);
    // Title case makes `K W` of `kW`.
    if words.ends_with(&["k".into(), "w".into()]) {
        words.splice(words.len() - 2.., ["kw".to_owned()]);
    }
    let unit = words.last().and_then(|word| clock::unit(word));
    if unit.is_some() || words.last().is_some_and(|word| OTHER_UNITS.contains(&word.as_str())) {
        words.pop();
        words.pop_if(|word| word == "in");
    }
    let stem = words.concat();
    // In capitals alone, a header shows no border between its words.
    let glued = ["hours", "minutes", "seconds"]
        .into_iter()
        .find_map(|name| Some((stem.strip_suffix(name)?.to_owned(), clock::unit(name))));
    glued.unwrap_or((stem, unit))
}

/// The role that a header names, and whether that is only a second choice.
fn role_of(header: &str) -> Option<(Role, bool)> {
    let named = |name: &str| {
        NAMES.iter().find_map(|&(role, names)| {
            let (first, second) = names.split_once('|').unwrap_or((names, ""));
            let has = |list: &str| list.split_whitespace().any(|own| own.replace('_', "") == name);
            (has(first) || has(second)).then(|| (role, !has(first)))
        })
    };
    let (stem, unit) = stem_and_unit(header);
    let moment = || {
        let bare = ["datetime", "time", "date"].iter().find_map(|end| stem.strip_suffix(end))?;
        named(bare).filter(|role| matches!(role.0, Role::Release | Role::Deadline))
    };
    named(&key(header))
        .or_else(|| named(&stem))
        .or_else(moment)
        .or((stem.is_empty() && unit.is_some()).then_some((Role::Duration, true)))
}

#[derive(Debug, Clone)]
pub(super) struct Columns {
    pub(super) headers: Vec<String>,
    by_role: [Option<usize>; NAMES.len()],
}

/// Whether `headers` look like those of a list of items: they name two sizes, or two chosen columns.
pub(super) fn is_header(headers: &[String], chosen: &[(String, String)]) -> bool {
    let is_size = |header: &&String| {
        let by_name = role_of(header)
            .is_some_and(|role| (Role::Width as usize..=Role::Machines as usize).contains(&(role.0 as usize)));
        by_name
            || !header.is_empty() && chosen.iter().any(|choice| !choice.1.is_empty() && key(&choice.1) == key(header))
    };
    headers.iter().filter(is_size).count() >= 2
}

impl Columns {
    /// `chosen` holds the user's pairs of a role and a header.
    pub(super) fn new(headers: Vec<String>, chosen: &[(String, String)]) -> Result<Self, String> {
        let mut columns = Self { headers, by_role: [None; NAMES.len()] };
        let mut is_settled = [false; NAMES.len()];
        for (name, header) in chosen {
            let own_names = NAMES[..=Role::Rotation as usize].iter().map(|entry| entry.0.name());
            let (role, _) =
                role_of(name).ok_or_else(|| crate::suggest::unknown("role in --columns", name, own_names))?;
            let found = columns.headers.iter().position(|own| own == header.trim());
            let found =
                found.or_else(|| columns.headers.iter().position(|own| !own.is_empty() && key(own) == key(header)));
            if found.is_none() && !header.is_empty() {
                return Err(crate::suggest::unknown("column", header, columns.headers.iter().map(String::as_str)));
            }
            (columns.by_role[role as usize], is_settled[role as usize]) = (found.filter(|_| !header.is_empty()), true);
        }
        let roles: Vec<_> = columns.headers.iter().map(|header| role_of(header)).collect();
        for (role, _) in NAMES.into_iter().filter(|entry| !is_settled[entry.0 as usize]) {
            let named = |second| columns.unused().filter(|&at| roles[at] == Some((role, second))).collect::<Vec<_>>();
            let candidates = Some(named(false)).filter(|first| !first.is_empty()).unwrap_or_else(|| named(true));
            if let [one, other, ..] = candidates[..]
                && role != Role::Id
            {
                let (name, one, other) = (role.name(), &columns.headers[one], &columns.headers[other]);
                return Err(format!("both `{one}` and `{other}` could be the {name}; give --columns {name}=HEADER"));
            }
            columns.by_role[role as usize] = candidates.first().copied();
        }
        columns.refuse_misspellings(&is_settled)?;
        Ok(columns)
    }

    /// A column that is passed over must not be a constraint with a slip of the pen.
    fn refuse_misspellings(&self, is_settled: &[bool]) -> Result<(), String> {
        let open = [Role::Count, Role::Release, Role::Deadline, Role::Rotation]
            .into_iter()
            .filter(|&role| !self.has(role) && !is_settled[role as usize]);
        for (role, name) in
            open.flat_map(|role| NAMES[role as usize].1.split(' ').take(2).map(move |name| (role.name(), name)))
        {
            let is_close =
                |&at: &usize| strsim::osa_distance(&key(&self.headers[at]), name) <= if name.len() < 8 { 1 } else { 2 };
            if let Some(header) = self.unused().find(is_close).map(|at| &self.headers[at]) {
                return Err(format!(
                    "unknown column `{header}`; did you mean `{name}`? If not, give --columns {role}="
                ));
            }
        }
        Ok(())
    }

    pub(super) fn of(&self, role: Role) -> Option<usize> {
        self.by_role[role as usize]
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.of(role).is_some()
    }

    pub(super) fn header(&self, role: Role) -> &str {
        self.of(role).map_or("", |at| &self.headers[at])
    }

    /// The unit of time that the header of this role states.
    pub(super) fn unit(&self, role: Role) -> Option<Nanos> {
        let (stem, unit) = stem_and_unit(self.header(role));
        unit.filter(|_| !stem.is_empty() || role == Role::Duration)
    }

    fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.headers.len()).filter(|&at| !self.by_role.contains(&Some(at)) && !self.headers[at].is_empty())
    }

    /// The problem that the headers speak of.
    pub(super) fn problem(&self) -> Problem {
        let has_any = |roles: &[Role]| roles.iter().any(|&role| self.has(role));
        if self.has(Role::Width) && self.has(Role::Height) {
            if has_any(&[Role::Release, Role::Deadline]) { Problem::Demand } else { Problem::Strip }
        } else if self.has(Role::Machines) && !self.has(Role::Power)
            || self.has(Role::Duration) && self.has(Role::Width)
        {
            Problem::Parallel
        } else if has_any(&[Role::Power, Role::Duration, Role::Release, Role::Deadline]) {
            Problem::Demand
        } else {
            Problem::Strip
        }
    }

    /// Settles which columns give the width and the height, and frees the other sizes.
    /// A duration is always time: the width of a demand job, and the height of a parallel one.
    pub(super) fn take_sides(&mut self, problem: Problem) -> Result<[Role; 2], String> {
        let (time, load) = ([Role::Duration; 2], [Role::Power, Role::Machines]);
        let is_upright = if problem == Problem::Strip { self.problem() } else { problem } == Problem::Parallel;
        let (across, up) = if is_upright { ([load[1], load[0]], time) } else { (time, load) };
        let side =
            |own, others: [Role; 2]| [own, others[0], others[1], Role::Length].into_iter().find(|&role| self.has(role));
        let sides = side(Role::Width, across).zip(side(Role::Height, up)).filter(|sides| sides.0 != sides.1);
        let sides: [Role; 2] = sides.ok_or_else(|| self.missing_sides())?.into();
        for (role, _) in
            NAMES[Role::Width as usize..=Role::Machines as usize].iter().filter(|entry| !sides.contains(&entry.0))
        {
            self.by_role[*role as usize] = None;
        }
        Ok(sides)
    }

    fn missing_sides(&self) -> String {
        let sizes = ["width", "height", "duration", "power", "machines"];
        let slip =
            self.unused().find_map(|at| Some((&self.headers[at], crate::suggest::closest(&self.headers[at], sizes)?)));
        let hint = slip.map(|(header, meant)| format!("did you mean `{meant}` for `{header}`? ")).unwrap_or_default();
        let found: String = self.headers.join(", ").chars().take(300).collect();
        format!(
            "no header gives width and height, duration and power, or machines and duration among `{found}`; \
             {hint}name the columns as in --columns width=HEADER,height=HEADER"
        )
    }

    /// How the columns were read, unless their headers say it already.
    pub(super) fn note(&self) -> Option<String> {
        let renamed = NAMES
            .iter()
            .map(|entry| entry.0)
            .filter(|&role| self.has(role) && key(self.header(role)) != key(role.name()));
        let mut parts = Vec::from_iter(renamed.map(|role| format!("`{}` as {}", self.header(role), role.name())));
        let unused = Vec::from_iter(self.unused().map(|at| format!("`{}`", self.headers[at])));
        parts.extend((!unused.is_empty()).then(|| format!("not used: {}", unused.join(" "))));
        (!parts.is_empty()).then(|| format!("columns: {}", parts.join(", ")))
    }
}
