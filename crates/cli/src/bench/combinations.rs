//! `--vary`: from values of switches to every combination of them.

use std::str::FromStr;

use anyhow::{Error, Result, ensure};
use plyfold::Options;
use plyfold_lab::Variant;

/// Each has a compositor, and a row in every table.
const MOST_COMBINATIONS: usize = 1024;

/// A switch, and the values to try.
#[derive(Clone)]
pub(super) struct Variation {
    name: String,
    values: Vec<String>,
}

impl FromStr for Variation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let (name, list) = text
            .split_once('=')
            .map_or((&*text, None), |(name, list)| (name, Some(list)));
        let name = name.trim().replace('_', "-");
        let mut options = Options::default();
        options.get(&name)?;
        let usual = Options::SWITCHES
            .iter()
            .filter(|switch| switch.name == name)
            .flat_map(|switch| switch.values);
        let given: Vec<_> = list.map_or_else(
            || usual.copied().collect(),
            |list| list.split(',').collect(),
        );
        let mut values = Vec::new();
        for value in given {
            options.set(&name, value.trim())?;
            values.push(options.get(&name)?);
        }
        Ok(Self { name, values })
    }
}

/// Every combination, on top of `fixed`. The last switch varies fastest, so the first has every
/// first value.
pub(super) fn all(fixed: &Options, variations: &[Variation]) -> Result<Vec<Variant>> {
    let mut all = vec![Variant::new("baseline").with_options(fixed.clone())];
    for (index, Variation { name, values }) in variations.iter().enumerate() {
        let is_new = variations[..index]
            .iter()
            .all(|earlier| earlier.name != *name);
        ensure!(
            is_new,
            "`{name}` is varied twice: give all its values in one --vary, with commas between"
        );
        let is_free = fixed.get(name)? == Options::default().get(name)?;
        ensure!(
            is_free,
            "`{name}` is both varied and set by --{name}: leave one out"
        );
        let count = all.len() * values.len();
        ensure!(
            count <= MOST_COMBINATIONS,
            "--vary gives {count} combinations or more; the limit is {MOST_COMBINATIONS}"
        );
        for base in std::mem::take(&mut all) {
            for value in values {
                let label = match index {
                    0 => format!("{name}={value}"),
                    _ => format!("{} {name}={value}", base.name()),
                };
                all.push(base.clone().with_switch(name, value)?.with_name(label));
            }
        }
    }
    Ok(all)
}
