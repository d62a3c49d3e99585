//! What is settled before any quad is written.

use plyfold_cull::Visible;

use crate::BatchOptions;
use crate::images::Images;
use crate::targets::Targets;

/// What shows, and where its images and views are.
pub(crate) struct Context<'a> {
    pub(crate) visible: &'a Visible,
    pub(crate) images: &'a Images,
    pub(crate) targets: &'a Targets,
    pub(crate) options: &'a BatchOptions,
}
