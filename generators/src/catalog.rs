//! Every family once.

use peakpack_model::{InstanceSpec, Problem};

use crate::request::{GenerateOptions, Request};
use crate::{planted, random};

/// A family of instances.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Family {
    /// What `generate` takes.
    pub name: &'static str,
    /// The problems that it can pose. The first is the default.
    pub problems: &'static [Problem],
    /// The options that it reads besides the seed and the problem.
    pub options: &'static str,
    /// What it is made of, and what it stresses.
    pub stresses: &'static str,
    build: Builder,
}

type Builder = fn(&mut Request) -> Result<InstanceSpec, String>;

const ALL: &[Problem] = &[Problem::Strip, Problem::Demand, Problem::Parallel];

const BOX: &str = "items, width, height";

const fn family(
    name: &'static str,
    problems: &'static [Problem],
    options: &'static str,
    stresses: &'static str,
    build: Builder,
) -> Family {
    Family { name, problems, options, stresses, build }
}

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    family("uniform", ALL, BOX, "uniform sides; half the items are wide, which stresses the lower bounds", random::uniform),
    family("perfect", ALL, BOX, "a box cut by guillotine; the optimum is known and leaves no waste", planted::perfect),
];

/// Every family, in the order of the manual.
pub fn families() -> &'static [Family] {
    FAMILIES
}

impl Family {
    /// One instance, or what is wrong with the options.
    #[doc(hidden)]
    pub fn build(&self, options: &GenerateOptions) -> Result<InstanceSpec, String> {
        let problem = options.problem.unwrap_or(self.problems[0]);
        if !self.problems.contains(&problem) {
            return Err(format!("it poses the {} problem, not {problem}", self.problems[0]));
        }
        let mut request = Request::new(options, problem);
        let mut spec = (self.build)(&mut request)?;
        if let Some(option) = request.unread() {
            return Err(format!("it takes no --{option}; its options are: {}", self.options));
        }
        let count: u64 = spec.items.iter().map(|item| item.count).sum();
        spec.name.get_or_insert_with(|| format!("{}-n{count}-s{}", self.name, options.seed));
        Ok(spec)
    }
}
