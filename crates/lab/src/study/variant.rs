//! One way for the compositor to work.

use plyfold::{Compositor, Experiment, Gpu, Options};

use crate::error::{Error, Result};

/// Options and an experiment, with the name that tables give them.
#[derive(Clone, Debug)]
pub struct Variant {
    name: String,
    options: Options,
    pub(super) experiment: Option<Experiment>,
    /// The switches that were set by name, in that order.
    pub(super) switches: Vec<String>,
}

impl Variant {
    /// The compositor as it is by default.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            options: Options::default(),
            experiment: None,
            switches: Vec::new(),
        }
    }

    /// Under another name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// With these options in place of all that it had.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// With one option [set by name](Options::set).
    pub fn with_switch(mut self, name: &str, value: &str) -> Result<Self> {
        self.options.set(name, value)?;
        self.switches.push(name.to_owned());
        Ok(self)
    }

    /// With policies from outside.
    #[must_use]
    pub fn with_experiment(self, experiment: Experiment) -> Self {
        Self {
            experiment: Some(experiment),
            ..self
        }
    }

    /// What tables call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The value of a switch that is known to exist.
    pub(crate) fn value_of(&self, switch: &str) -> String {
        self.options.get(switch).unwrap_or_default()
    }

    pub(super) fn start(&self, gpu: &Gpu) -> Result<Compositor> {
        let start = || {
            let mut compositor =
                Compositor::with_device(gpu.device(), gpu.queue(), self.options.clone())?;
            if let Some(experiment) = &self.experiment {
                compositor.set_experiment(experiment.clone())?;
            }
            Ok(compositor)
        };
        start().map_err(|source| Error::drawing(&self.name, source))
    }
}
