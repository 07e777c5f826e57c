//! What the user asks of a family, and the checks that all families share.

use peakpack_model::{InstanceSpec, ItemSpec, MAX_ITEMS, Problem, SIZE_LIMIT};

use crate::dice::Dice;

/// The settings of a family. Start from the default and assign fields; `None` takes the family's own default.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// Seeds the random choices.
    pub seed: u64,
    /// The number of items.
    pub items: Option<u64>,
    /// The problem to pose, among those that the family supports.
    pub problem: Option<Problem>,
    /// The strip's width, the time horizon, or the number of machines.
    pub width: Option<u64>,
    /// The greatest height of an item, or the planted optimum.
    pub height: Option<u64>,
}

/// The options while a family reads them. One that it never reads is an error, not ignored.
pub(crate) struct Request {
    pub(crate) dice: Dice,
    pub(crate) problem: Problem,
    unread: GenerateOptions,
}

fn within(name: &str, value: u64, least: u64, most: u64) -> Result<u64, String> {
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(format!("--{name} is {value}, and must be from {least} to {most}"))
    }
}

impl Request {
    pub(crate) fn new(options: &GenerateOptions, problem: Problem) -> Self {
        Self { dice: Dice::new(options.seed), problem, unread: options.clone() }
    }

    pub(crate) fn items(&mut self, default: u64, least: u64) -> Result<u64, String> {
        within("items", self.unread.items.take().unwrap_or(default), least, MAX_ITEMS)
    }

    pub(crate) fn width(&mut self, default: u64, least: u64) -> Result<u64, String> {
        within("width", self.unread.width.take().unwrap_or(default), least, SIZE_LIMIT - 1)
    }

    pub(crate) fn height(&mut self, default: u64) -> Result<u64, String> {
        within("height", self.unread.height.take().unwrap_or(default), 1, SIZE_LIMIT - 1)
    }

    /// An instance of `count` items, each made by `draw`.
    pub(crate) fn drawn(
        &mut self,
        width: u64,
        count: u64,
        mut draw: impl FnMut(&mut Dice) -> ItemSpec,
    ) -> InstanceSpec {
        InstanceSpec::new(self.problem, width, (0..count).map(|_| draw(&mut self.dice)))
    }

    /// The first option that was given and not read.
    pub(crate) fn unread(&self) -> Option<&'static str> {
        let GenerateOptions { items, width, height, .. } = &self.unread;
        let given = [("items", items.is_some()), ("width", width.is_some()), ("height", height.is_some())];
        given.into_iter().find(|option| option.1).map(|option| option.0)
    }
}
