//! What a study is made of.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use peakpack_core::error::{Error, Result};
use peakpack_generators::GenerateOptions;
use peakpack_model::{Decimal, Instance};
use sha2::{Digest, Sha256};

use super::external::{External, ensure_own_name};
use super::identity;
use super::shard::Shard;
use crate::common::options::Options;
use crate::formats;
use crate::formats::{Input, Notes, ReadOptions, Several, text};
use crate::instances::files::files_read;
use crate::solve::catalog;

/// Instances, the algorithms to try on them, and the limits. Start from the default.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Study {
    /// Names from the catalog. With none, and no external one, each instance gets the fast
    /// algorithms that apply to it.
    pub algorithms: Vec<String>,
    /// Algorithms of your own.
    pub externals: Vec<Arc<dyn External>>,
    /// Each scheme runs at each of these accuracies. With none, it runs at that of `options`.
    pub epsilons: Vec<Decimal>,
    /// Whether `ratios.csv` names a scheme alone where it runs at several accuracies, and not as `NAME ε=0.5`.
    pub plain_names: bool,
    /// The limits and settings of each run. `threads` is for the whole study, and `algorithm` is not read.
    pub options: Options,
    /// How files are read, and which question is put to a generated instance.
    pub read: ReadOptions,
    /// The part of the instances to run. Default: all.
    pub shard: Option<Shard>,
    /// The folder for `runs.jsonl` and the tables. Runs that it already holds are not repeated.
    pub out: Option<PathBuf>,
    pub(super) entries: Vec<Entry>,
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) family: String,
    /// In place of the study's, unless there are none.
    pub(super) algorithms: Vec<String>,
    pub(super) source: Source,
}

#[derive(Debug, Clone)]
pub(super) enum Source {
    /// With the number of the instance, in a file that holds several.
    File(PathBuf, Option<usize>),
    /// What came from standard input, or one of the JSON Lines of a file, with that number.
    Content(Arc<[u8]>, Option<usize>),
    Generated(String, Box<GenerateOptions>),
    Given(Box<Instance>),
}

impl Entry {
    /// A text that differs between different instances, and is cheaper than loading them.
    pub(super) fn content(&self) -> String {
        match &self.source {
            Source::File(path, number) => {
                let files = files_read(path, &ReadOptions::default());
                format!("{} {number:?}", String::from_iter(files.iter().map(|file| identity::of_file(file))))
            }
            Source::Content(bytes, number) => format!("{:x} {number:?}", Sha256::digest(bytes)),
            Source::Generated(family, options) => format!("{family} {}", identity::of_generating(options)),
            Source::Given(instance) => crate::common::fingerprint::of(instance),
        }
    }

    /// The files that loading may open.
    pub(super) fn files(&self, read: &ReadOptions) -> Vec<PathBuf> {
        match &self.source {
            Source::File(path, _) => files_read(path, read),
            Source::Content(..) | Source::Generated(..) | Source::Given(_) => Vec::from_iter(read.base_load.clone()),
        }
    }

    /// The instance, and how its file was read.
    pub(super) fn load(&self, read: &ReadOptions) -> Result<(Instance, Notes)> {
        let numbered = |number: &Option<usize>| ReadOptions { instance: number.or(read.instance), ..read.clone() };
        let parts = |input: Input| (input.instance, input.notes_by_kind);
        match &self.source {
            Source::File(path, number) => formats::read(path, &numbered(number)).map(parts),
            Source::Content(bytes, number) => formats::parse(bytes, &numbered(number)).map(parts),
            Source::Generated(family, options) => {
                let mut options = GenerateOptions::clone(options);
                options.problem = options.problem.or(read.posed_problem());
                options.setup_model = options.setup_model.or(read.setup_model);
                Ok((formats::pose(crate::generate(family, &options)?.spec().clone(), read)?, Notes::default()))
            }
            Source::Given(instance) => Ok((Instance::clone(instance), Notes::default())),
        }
    }
}

fn last_part(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned())
}

/// The `name` of an instance in JSON.
fn stated_name(text: &str) -> Option<String> {
    #[derive(serde::Deserialize)]
    struct Named {
        name: String,
    }
    serde_json::from_str::<Named>(text).ok().map(|named| named.name)
}

impl Study {
    pub(super) fn add_instances(&mut self, path: &Path) -> Result<()> {
        let failed = |cause| Error::file("read", path, cause);
        if path != Path::new("-") && path.metadata().map_err(failed)?.is_dir() {
            let entries = path.read_dir().map_err(failed)?.map(|entry| entry.map(|entry| entry.path()));
            let mut paths = entries.collect::<Result<Vec<_>, _>>().map_err(failed)?;
            paths.sort();
            for path in paths.iter().filter(|path| may_hold_instances(path)) {
                if path.is_dir() { self.add_instances(path)? } else { self.add_file(path)? }
            }
        } else {
            self.add_file(path)?;
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (stem, family) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), last_part(folder).unwrap_or_default());
        // Standard input and pipes can be read only once. A file that cannot be read becomes a row later.
        let is_file = path != Path::new("-") && path.is_file();
        let content: Arc<[u8]> =
            text::read_bytes(path).or_else(|error| if is_file { Ok(Vec::new()) } else { Err(error) })?.into();
        let whole =
            |number| if is_file { Source::File(path.into(), number) } else { Source::Content(content.clone(), number) };
        let numbered = |number: usize| format!("{stem} no. {number}");
        let sources = match formats::several(&content, &self.read) {
            Some(Several::Numbered(1))
                if path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("2bp"))
                    && self.read.format.is_none() =>
            {
                vec![(stem.to_string(), whole(None))]
            }
            Some(Several::Numbered(count)) => {
                (1..=count).map(|number| (numbered(number), whole(Some(number)))).collect()
            }
            Some(Several::Texts(texts)) => {
                let source = |(text, number): (String, usize)| {
                    (
                        stated_name(&text).unwrap_or_else(|| numbered(number)),
                        Source::Content(text.into_bytes().into(), None),
                    )
                };
                texts.into_iter().zip(1..).map(source).collect()
            }
            None => vec![(stem.to_string(), whole(None))],
        };
        let entry = |(name, source)| Entry { name, family: family.clone(), algorithms: Vec::new(), source };
        self.entries.extend(sources.into_iter().map(entry));
        Ok(())
    }

    /// Adds an instance under its name, as a member of `family`.
    pub fn add_instance(&mut self, family: &str, instance: Instance) {
        let name = instance.spec().name.clone().unwrap_or_else(|| format!("{family}-{}", self.entries.len() + 1));
        self.entries.push(Entry {
            name,
            family: family.into(),
            algorithms: Vec::new(),
            source: Source::Given(instance.into()),
        });
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.options.validate()?;
        self.epsilons.iter().try_for_each(|&epsilon| Options { epsilon, ..Options::default() }.validate())?;
        let names = Vec::from_iter(self.externals.iter().map(|external| external.name()));
        (0..names.len()).try_for_each(|index| ensure_own_name(names[index], &names[..index]))?;
        let built_in = self.algorithms.iter().chain(self.entries.iter().flat_map(|entry| &entry.algorithms));
        built_in.filter(|name| !names.contains(&name.as_str())).try_for_each(|name| catalog::find(name).map(drop))?;
        if self.entries.is_empty() { Err(Error::input("there are no instances to study")) } else { Ok(()) }
    }

    /// The entries, with a number added to each name that an earlier entry has too.
    pub(super) fn named_apart(&self) -> Vec<Entry> {
        let mut taken = std::collections::HashSet::new();
        let rename = |entry: &Entry| Entry {
            name: free_name(&entry.name, |name| taken.insert(name.to_owned())),
            ..entry.clone()
        };
        self.entries.iter().map(rename).collect()
    }
}

/// `name` if it is free, and otherwise `name (2)`, `name (3)` and so on.
pub(super) fn free_name(name: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| is_free(name)).unwrap_or_default()
}

fn may_hold_instances(path: &Path) -> bool {
    const OTHER_FILES: [&str; 11] = ["md", "rs", "py", "sh", "sbatch", "toml", "svg", "png", "pdf", "html", "tex"];
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other = name.rsplit_once('.').is_some_and(|(_, ending)| OTHER_FILES.contains(&ending));
    let is_note =
        ["readme", "license", "licence", "__pycache__", ".", "~$"].iter().any(|start| name.starts_with(start));
    let is_result = name == "ratios.csv" || name == super::log::FILE_NAME || super::shard::is_receipt(&name);
    let is_second_half = formats::items_and_bins(path).is_some_and(|(_, bins)| bins == path);
    // A link to a folder could lead in a circle.
    let is_skipped_folder = path.is_dir() && (path.is_symlink() || path.join(super::log::FILE_NAME).exists());
    !(is_other || is_note || is_result || is_second_half || is_skipped_folder)
}
