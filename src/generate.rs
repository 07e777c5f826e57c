//! Instances from the families, by name.

use peakpack_generators::{GenerateOptions, families};
use peakpack_model::Instance;

use crate::error::{Error, Result};
use crate::suggest;

/// One instance of the family with this name.
///
/// ```
/// let mut options = peakpack::GenerateOptions::default();
/// (options.items, options.height) = (Some(12), Some(30));
/// let instance = peakpack::generate("perfect", &options)?;
/// assert_eq!(peakpack::solve(&instance, &Default::default())?.objective, 30.into());
/// # Ok::<(), peakpack::Error>(())
/// ```
///
/// # Errors
///
/// Fails if there is no such family, or if an option does not suit it.
pub fn generate(family: &str, options: &GenerateOptions) -> Result<Instance> {
    let unknown = || Error::input(suggest::unknown("family", family, families().iter().map(|known| known.name)));
    let family = families().iter().find(|known| known.name == family).ok_or_else(unknown)?;
    let built = family.build(options).map_err(Error::input).and_then(|spec| Ok(Instance::new(spec)?));
    built.map_err(|error| error.at(format_args!("family `{}`", family.name)))
}
