//! What a caller can say about a file, besides what the file says itself.

use peakpack_model::{Decimal, InstanceSpec, Objective, Problem};

use crate::options::named_choice;

named_choice! {
    /// The form of an instance file. docs/formats.md has an example of each.
    Format {
        /// peakpack's own JSON.
        Json = "json",
        /// The width, the number of items, then `width height`.
        Plain = "plain",
        /// A table with a header, as text.
        Csv = "csv",
        /// A table with a header, in an Excel workbook.
        Xlsx = "xlsx",
        /// The Standard Workload Format of cluster logs.
        Swf = "swf",
        /// The number of items, the width, then `width height`.
        CountFirst = "count-first",
        /// The number of items, the width, then `id width height`.
        WithIds = "with-ids",
        /// The number of types, the width, then `width height copies`.
        WithCopies = "with-copies",
        /// The number of types, the width, then `id width height copies`.
        WithIdsAndCopies = "with-ids-and-copies",
        /// The number of types, the sheet's length and width, then `length width value`.
        Gcut = "gcut",
        /// The number of types, the sheet's length and width, then `length width copies value`.
        Cgcut = "cgcut",
        /// The number of types, the bin's width and height, then `id width height copies most profit`.
        PackLib = "2dpacklib",
        /// The files of the ten random classes, with many instances each and the height first.
        Classes = "2bp",
        /// The JSON of the OR-Datasets collection.
        OrDatasets = "or-datasets",
    }
}

named_choice! {
    /// What stands before the decimals of a number.
    DecimalMark {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

named_choice! {
    /// The order of the parts of a date such as `03/04/2026`.
    DateOrder {
        /// The 3rd of April.
        DayFirst = "dmy",
        /// The 4th of March.
        MonthFirst = "mdy",
    }
}

/// What to use in place of, or besides, what a file says. Start from the default and assign fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem to pose.
    pub problem: Option<Problem>,
    /// The strip's width, the time horizon, or the number of machines.
    pub width: Option<Decimal>,
    /// Lets items turn, unless they say otherwise.
    pub rotation: bool,
    /// Makes each job's machines neighbours.
    pub contiguous: bool,
    /// What a demand instance minimises.
    pub objective: Option<Objective>,
    /// The exponent of the cost.
    pub alpha: Option<Decimal>,
    /// The form of the file. Default: the only one that fits its content.
    pub format: Option<Format>,
    /// Which instance of a file that holds several, counted from 1.
    pub instance: Option<usize>,
    /// The code page of a file that is neither UTF-8 nor UTF-16, such as `windows-1250`.
    pub encoding: Option<String>,
    /// Settles numbers such as `1,234`.
    pub decimal: Option<DecimalMark>,
    /// Settles dates such as `03/04/2026`.
    pub date_order: Option<DateOrder>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Pairs of a role, such as `power`, and the header of its column. An empty header means none.
    pub columns: Vec<(String, String)>,
    /// The length of a slot, such as `15m`. With it, a table's times become whole slots.
    pub slot: Option<String>,
    /// What a bare number in a column of times means, such as `h` or `15m`, unless its header says.
    pub time_unit: Option<String>,
    /// Keeps the jobs that arrive at or after this time.
    pub from: Option<String>,
    /// Keeps the jobs that arrive before this time.
    pub to: Option<String>,
}

impl ReadOptions {
    pub(crate) fn apply(&self, spec: &mut InstanceSpec) {
        let question = |spec: &InstanceSpec| {
            (spec.problem, spec.width, spec.rotation, spec.contiguous, spec.objective, spec.alpha)
        };
        let before = question(spec);
        spec.problem = self.problem.unwrap_or(spec.problem);
        spec.width = self.width.unwrap_or(spec.width);
        spec.rotation |= self.rotation;
        spec.contiguous |= self.contiguous;
        spec.objective = self.objective.unwrap_or(spec.objective);
        spec.alpha = self.alpha.or(spec.alpha);
        // What was known is about another question now.
        spec.known = spec.known.take().filter(|_| question(spec) == before);
    }

    /// The first option that is set although `format` has no use for it.
    pub(super) fn unused_by(&self, format: Format) -> Option<&'static str> {
        let is_table = matches!(format, Format::Csv | Format::Xlsx);
        let unused = [
            ("--instance", self.instance.is_some_and(|number| number != 1) && format != Format::Classes),
            ("--sheet", self.sheet.is_some() && format != Format::Xlsx),
            ("--columns", !self.columns.is_empty() && !is_table),
            ("--slot", self.slot.is_some() && !is_table),
            ("--from", self.from.is_some() && !is_table && format != Format::Swf),
            ("--to", self.to.is_some() && !is_table && format != Format::Swf),
        ];
        unused.into_iter().find(|option| option.1).map(|option| option.0)
    }
}
