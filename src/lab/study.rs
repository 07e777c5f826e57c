//! What a study is made of.

use std::path::{Path, PathBuf};

use peakpack_model::Instance;

use crate::error::{Error, Result};
use crate::formats::{self, ReadOptions};
use crate::options::Options;

/// Instances, the algorithms to try on them, and the limits. Start from the default.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Study {
    /// Names from the catalog. If there are none, each instance gets the fast algorithms that apply to it.
    pub algorithms: Vec<String>,
    /// The limits and settings of each run. `threads` is for the whole study, and `algorithm` is not read.
    pub options: Options,
    /// How files are read.
    pub read: ReadOptions,
    /// The folder for `runs.jsonl` and the tables. Runs that it already holds are not repeated.
    pub out: Option<PathBuf>,
    pub(super) entries: Vec<Entry>,
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) family: String,
    source: Source,
}

#[derive(Debug, Clone)]
enum Source {
    File(PathBuf),
    Given(Box<Instance>),
}

impl Entry {
    pub(super) fn load(&self, read: &ReadOptions) -> Result<Instance> {
        match &self.source {
            Source::File(path) => Ok(formats::read(path, read)?.instance),
            Source::Given(instance) => Ok(Instance::clone(instance)),
        }
    }
}

fn last_part(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned())
}

impl Study {
    /// Adds an instance file, or every file in a folder and below it. A file's family is its folder.
    ///
    /// In a folder, hidden files, documents, scripts and the results of studies are passed over.
    ///
    /// # Errors
    ///
    /// Fails if the path does not exist. A file that is no instance becomes a row with the reason.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let failed = |cause| Error::file("read", path, cause);
        if path != Path::new("-") && path.metadata().map_err(failed)?.is_dir() {
            let entries = path.read_dir().map_err(failed)?.map(|entry| entry.map(|entry| entry.path()));
            let mut paths = entries.collect::<Result<Vec<_>, _>>().map_err(failed)?;
            paths.sort();
            return paths.iter().filter(|path| may_hold_instances(path)).try_for_each(|path| self.add_path(path));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.entries.push(Entry {
            name,
            family: last_part(folder).unwrap_or_default(),
            source: Source::File(path.into()),
        });
        Ok(())
    }

    /// Adds an instance under its name, as a member of `family`.
    pub fn add_instance(&mut self, family: &str, instance: Instance) {
        let name = instance.spec().name.clone().unwrap_or_else(|| format!("{family}-{}", self.entries.len() + 1));
        self.entries.push(Entry { name, family: family.into(), source: Source::Given(instance.into()) });
    }

    /// The entries, with a number added to each name that an earlier entry has too.
    pub(super) fn named_apart(&self) -> Vec<Entry> {
        let mut taken = std::collections::HashSet::new();
        let rename = |entry: &Entry| {
            let numbered = (2..).map(|number| format!("{} ({number})", entry.name));
            let name = std::iter::once(entry.name.clone()).chain(numbered).find(|name| taken.insert(name.clone()));
            Entry { name: name.unwrap_or_default(), ..entry.clone() }
        };
        self.entries.iter().map(rename).collect()
    }
}

fn may_hold_instances(path: &Path) -> bool {
    const OTHER_FILES: [&str; 12] =
        ["md", "rs", "py", "sh", "sbatch", "toml", "svg", "png", "pdf", "html", "tex", "jsonl"];
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other = name.rsplit_once('.').is_some_and(|(_, ending)| OTHER_FILES.contains(&ending));
    let is_note = ["readme", "license", "licence", "__pycache__", "."].iter().any(|start| name.starts_with(start));
    // A link to a folder could lead in a circle.
    let is_skipped_folder = path.is_dir() && (path.is_symlink() || path.join(super::log::FILE_NAME).exists());
    !is_other && !is_note && !is_skipped_folder && name != "ratios.csv"
}
