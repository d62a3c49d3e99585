//! Frames to look at after they are drawn: what an inspector is made of.
//!
//! An [`Inspection`] stands alone. It holds a frame's layers, its explanation, and every texture
//! after every draw call, so it can be studied long after the compositor has moved on.
//!
//! ```
//! use plyfold::{Color, Compositor, Layer, Options, PixelSize, Tree, rect};
//!
//! let mut tree = Tree::new();
//! let square = tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 8.0, 8.0)))?;
//! let mut compositor = Compositor::new(Options::default())?;
//! compositor.set_inspecting(true);
//! compositor.render(&tree, PixelSize::new(16, 16))?;
//!
//! tree.set_opacity(square, 0.0)?;
//! compositor.render(&tree, PixelSize::new(16, 16))?;
//! let frame = compositor.take_inspection().expect("the frame drew something");
//! assert_eq!(frame.output().after(0).get(4, 4), Some(Color::BLACK));
//! assert_eq!(frame.output().at_end().get(4, 4), Some(Color::WHITE));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atlases;
mod page;
mod pixmap;
mod recorder;
mod surfaces;
mod trees;

use plyfold_geometry::PixelSize;
use plyfold_tree::{Tree, TreeId};

pub use self::page::{Page, PageKind, Place};
pub use self::pixmap::Pixmap;
pub(super) use self::recorder::Recorder;
use self::trees::Trees;
use super::debug::{self, Sheet};
use super::marks::Marks;
pub use super::marks::OutputQuad;
use crate::{Compositor, DebugView, Explanation};

/// All that is known of one frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Its figures, and the reasons for them.
    pub explanation: Explanation,
    /// The output, then the pages of views, then those of atlases.
    pub pages: Vec<Page>,
    /// For each of [`Explanation::passes`], the one of `pages` that it draws into.
    pub targets: Vec<usize>,
    /// About how many bytes it holds that the inspection before it does not share.
    pub new_bytes: u64,
    marks: Marks,
    trees: Trees,
}

impl Inspection {
    /// A frame with more draw calls than this keeps its pages after every second, third, … of them.
    pub const MOST_STEPS: usize = 1024;

    /// The picture.
    pub fn output(&self) -> &Page {
        &self.pages[0]
    }

    /// The size of that.
    pub fn size(&self) -> PixelSize {
        self.output().at_end().size()
    }

    /// The tree as it was drawn.
    pub fn tree(&self) -> &Tree {
        self.trees.host()
    }

    /// That, or one of the trees that it showed.
    pub fn any_tree(&self, id: TreeId) -> Option<&Tree> {
        self.trees.get(id)
    }

    /// What was shaded in the output, and in those views whose pixels lie where they show.
    pub fn quads(&self) -> &[OutputQuad] {
        &self.marks.quads
    }

    /// A debug view of the frame, as rows of opaque RGBA of its [`size`](Self::size).
    pub fn debug_picture(&self, view: DebugView) -> Vec<u8> {
        let shows = |page: &&Page| view == DebugView::Atlas && page.kind == PageKind::Atlas;
        let sheets = self.pages.iter().filter(shows).map(|page| Sheet {
            size: page.at_end().size(),
            texels: page.at_end().to_bytes(),
            is_premultiplied: true,
        });
        let picture = self.output().at_end().to_bytes();
        let sheets: Vec<_> = sheets.collect();
        debug::paint(view, &self.marks, self.size(), &picture, &sheets)
    }
}

impl Compositor {
    /// Makes each frame that draws leave an [`Inspection`], or stops that. So does the first frame
    /// after this call, though it draws nothing.
    ///
    /// No frame draws more or less for it, and no count of a [`Report`](crate::Report) changes. But
    /// a frame goes into the compositor's own texture, and is then drawn a second time and read
    /// back, so frames follow each other more slowly.
    pub fn set_inspecting(&mut self, is_on: bool) {
        let recorder = &mut self.workbench.inspector;
        if is_on != recorder.is_some() {
            *recorder = is_on.then(Recorder::default);
        }
    }

    /// The last inspection that was left, unless it has been taken.
    pub fn take_inspection(&mut self) -> Option<Inspection> {
        self.workbench.inspector.as_mut()?.take_inspection()
    }
}
