//! What every part of the walk reads and adds to.

use super::canvas::Canvas;
use super::graph::ViewGraph;
use crate::flatten::FlatChunks;
use crate::phrases::FlatPhrases;
use crate::scene::Scene;
use crate::{CullOptions, Details, FrameImages};

/// The frame in hand.
pub(super) struct Frame<'a> {
    pub(super) scene: Scene<'a>,
    pub(super) options: &'a CullOptions,
    pub(super) canvas: Canvas<'a>,
    pub(super) views: ViewGraph<'a>,
    pub(super) images: &'a mut FrameImages,
    pub(super) chunks: &'a mut FlatChunks,
    pub(super) phrases: &'a mut FlatPhrases,
    pub(super) details: &'a mut Details,
}
