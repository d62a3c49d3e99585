//! An SVG file, ready to show.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

use plyfold_files::{FileProblem, read_bytes};
use plyfold_geometry::{Color, Rect, Size};
use plyfold_textures::contain_panic;
use plyfold_tree::{Layer, SharedTree, Tree, TreeContent};

use crate::load::Loader;
use crate::viewport::{DEFAULT_SIZE, fit, laid_out_for};
use crate::{Options, SvgError, SvgErrorKind, Warning, layers, limits, source};

/// usvg recurses, and so does the making of layers. Only what is used of this takes memory,
/// but in a browser.
const STACK_BYTES: usize = if cfg!(target_family = "wasm") {
    16 << 20
} else {
    256 << 20
};

/// The layers of an SVG file, at one size.
#[derive(Debug)]
pub struct Drawing {
    tree: Tree,
    size: Size,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
    texel_count: u64,
}

impl Drawing {
    /// Reads an SVG or SVGZ file, with the images that it names.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self, SvgError> {
        let path = path.as_ref();
        let bytes = read_bytes(path, limits::BYTES).map_err(|problem| match problem {
            FileProblem::TooLarge(_) => SvgError::limit(problem).of(path),
            _ => SvgError::new(SvgErrorKind::File, problem).of(path),
        })?;
        Self::parse(&bytes, path, options)
    }

    /// As [`read`](Self::read), for a file at `path` that would hold `bytes`.
    pub fn parse(
        bytes: &[u8],
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, SvgError> {
        let path = path.as_ref();
        let parse = AssertUnwindSafe(|| Self::parse_on_this_stack(bytes, path, options));
        let parsed = stacker::grow(STACK_BYTES, || contain_panic(parse));
        let parsed =
            parsed.unwrap_or_else(|cause| Err(SvgError::new(SvgErrorKind::Invalid, cause)));
        parsed.map_err(|error| error.of(path))
    }

    fn parse_on_this_stack(bytes: &[u8], path: &Path, options: &Options) -> Result<Self, SvgError> {
        let is_side = |side: f64| (0.0..=plyfold_tree::MAX_MAGNITUDE).contains(&side);
        if let Some(size) = options
            .size
            .filter(|it| !is_side(it.width) || !is_side(it.height))
        {
            let cause = format!("it cannot be shown at {} × {}", size.width, size.height);
            return Err(SvgError::new(SvgErrorKind::Invalid, cause));
        }
        let text = source::text(bytes)?;
        let document = source::xml(&text)?;
        let laid_out = options
            .size
            .and_then(|size| laid_out_for(document.root_element(), size));
        let document = laid_out.as_deref().map_or(Ok(document), source::xml)?;
        let loader = Loader::new(options, path);
        let loaded = loader.load(&document, 0)?;
        let mut gathered = loader.finish()?;

        let own_size = loaded.as_ref().map_or(DEFAULT_SIZE, |loaded| {
            Size::new(loaded.size().width().into(), loaded.size().height().into())
        });
        let size = options.size.unwrap_or(own_size);
        let mut tree = Tree::new();
        tree.set_background(Color::TRANSPARENT);
        if let Some(loaded) = &loaded {
            let transform = fit(document.root_element(), own_size, size);
            layers::fill(&mut tree, loaded.root(), transform, &mut gathered)?;
        }
        Ok(Self {
            tree,
            size,
            warnings: gathered.warnings.of(path),
            files: gathered.files,
            texel_count: gathered.images.texel_count(),
        })
    }

    /// The size that was asked for, or else its own.
    pub fn size(&self) -> Size {
        self.size
    }

    /// What it has that is not drawn as a browser draws it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The image files that it was read with.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// How many texels its images have together.
    pub fn texel_count(&self) -> u64 {
        self.texel_count
    }

    /// Its layers, over a transparent background. They are not clipped to its size.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Takes its layers.
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// A layer that shows it from the origin, clipped to its size. Clones share its layers.
    pub fn into_layer(self) -> Layer {
        let rect = Rect::from_size(self.size);
        Layer::new(TreeContent::new(SharedTree::new(self.tree), rect))
    }
}
