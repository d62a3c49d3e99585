//! Running usvg on a drawing, and on the images that it names.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plyfold_files::{FileProblem, facts, locate, read_bytes};
use usvg::roxmltree::Document;
use usvg::{ImageHrefResolver, ImageKind};

use crate::images::Images;
use crate::notes::{Warnings, quoted};
use crate::survey::{Cost, survey};
use crate::{Options, SvgError, SvgErrorKind, fonts, is_svg, limits, source};

/// What is gathered from a drawing and all those in it.
#[derive(Default)]
pub(crate) struct Gathered {
    pub(crate) warnings: Warnings,
    pub(crate) images: Images,
    pub(crate) files: Vec<PathBuf>,
    cost: Cost,
    /// A limit that was passed where usvg takes no error.
    refusal: Option<SvgError>,
}

pub(crate) struct Loader<'a> {
    options: &'a Options,
    folder: &'a Path,
    /// usvg's callbacks must be `Sync`.
    gathered: Mutex<Gathered>,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(options: &'a Options, file: &'a Path) -> Self {
        Self {
            options,
            folder: file.parent().unwrap_or(Path::new("")),
            gathered: Mutex::default(),
        }
    }

    pub(crate) fn finish(self) -> Result<Gathered, SvgError> {
        let mut gathered = std::mem::take(&mut *self.gathered());
        gathered.refusal.take().map_or(Ok(gathered), Err)
    }

    fn gathered(&self) -> MutexGuard<'_, Gathered> {
        self.gathered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn warn(&self, message: String) {
        self.gathered().warnings.add(message);
    }

    /// `nesting` counts the drawings around it. One without an area gives nothing.
    pub(crate) fn load(
        &self,
        document: &Document<'_>,
        nesting: usize,
    ) -> Result<Option<usvg::Tree>, SvgError> {
        {
            let mut gathered = self.gathered();
            let cost = survey(document, &mut gathered.warnings)?;
            gathered.cost.add(cost)?;
        }
        let warn = |message| self.warn(message);
        let mut options = usvg::Options {
            font_family: fonts::DEFAULT_FAMILY.to_owned(),
            font_size: 16.0,
            font_resolver: fonts::resolver(&warn),
            image_href_resolver: ImageHrefResolver {
                resolve_data: Box::new(|_, bytes, _| {
                    self.image(bytes, "an embedded image", nesting)
                }),
                resolve_string: Box::new(|href, _| self.linked_image(href, nesting)),
            },
            // It counts a `use` as two levels.
            max_depth: 2 * limits::DEPTH as u32 + 2,
            ..usvg::Options::default()
        };
        if document
            .descendants()
            .any(|it| it.tag_name().name() == "text")
        {
            options.fontdb = fonts::database(self.options);
        }
        match usvg::Tree::from_xmltree(document, &options) {
            Ok(tree) => Ok(Some(tree)),
            Err(usvg::Error::InvalidSize) => {
                self.warn("its width or height is not above zero, so nothing shows".to_owned());
                Ok(None)
            }
            Err(usvg::Error::ElementsLimitReached)
            | Err(usvg::Error::ParsingFailed(usvg::roxmltree::Error::NodesLimitReached)) => {
                Err(source::too_many_elements())
            }
            Err(usvg::Error::ParsingFailed(usvg::roxmltree::Error::NoRootNode)) => {
                let cause = "its `<svg>` lacks xmlns=\"http://www.w3.org/2000/svg\"";
                Err(SvgError::new(SvgErrorKind::Invalid, cause))
            }
            Err(error) => Err(SvgError::new(SvgErrorKind::Invalid, error)),
        }
    }

    fn linked_image(&self, href: &str, nesting: usize) -> Option<ImageKind> {
        let name = format!("the image {}", quoted(href));
        // As in a browser, a drawing that is itself an image of another loads nothing.
        let read = if nesting > 0 || !self.options.linked_files {
            Err(FileProblem::content("other files are not read from here"))
        } else {
            self.read(href.trim())
        };
        match read {
            Ok(bytes) => self.image(Arc::new(bytes), &name, nesting),
            Err(problem) => self.leave_out(&name, &problem),
        }
    }

    fn read(&self, href: &str) -> Result<Vec<u8>, FileProblem> {
        let written = href.strip_prefix("file://").unwrap_or(href);
        if written.contains("://") || written.starts_with("//") {
            return Err(FileProblem::content("nothing is fetched from a network"));
        }
        let path = locate(self.folder, &written.replace("%20", " "));
        if !facts(&path).map_err(FileProblem::Read)?.is_regular {
            return Err(FileProblem::content("not a regular file"));
        }
        let bytes = read_bytes(&path, limits::BYTES)?;
        let mut gathered = self.gathered();
        if let Err(error) = gathered.cost.add(Cost::of_bytes(bytes.len())) {
            gathered.refusal.get_or_insert(error);
        }
        if !gathered.files.contains(&path) {
            gathered.files.push(path);
        }
        Ok(bytes)
    }

    fn image(&self, bytes: Arc<Vec<u8>>, name: &str, nesting: usize) -> Option<ImageKind> {
        if self.gathered().refusal.is_some() {
            return None;
        }
        let loaded = if is_svg(&bytes) {
            self.nested_drawing(&bytes, nesting + 1)
        } else {
            self.raster_image(bytes)
        };
        match loaded {
            Ok(image) => image,
            Err(error) if error.kind == SvgErrorKind::Limit => {
                let refusal = SvgError::limit(format!("with {name}, {}", error.cause));
                self.gathered().refusal.get_or_insert(refusal);
                None
            }
            Err(error) => self.leave_out(name, &error.cause),
        }
    }

    fn raster_image(&self, bytes: Arc<Vec<u8>>) -> Result<Option<ImageKind>, SvgError> {
        let images = &mut self.gathered().images;
        let ticket = images.ticket(bytes);
        images.check_texels()?;
        ticket
            .map(Some)
            .map_err(|problem| SvgError::new(SvgErrorKind::Invalid, problem))
    }

    fn nested_drawing(&self, bytes: &[u8], nesting: usize) -> Result<Option<ImageKind>, SvgError> {
        if nesting > limits::NESTED_DRAWINGS {
            return Err(SvgError::limit(format!(
                "drawings nest deeper than the limit of {}",
                limits::NESTED_DRAWINGS
            )));
        }
        let text = source::text(bytes)?;
        let tree = self.load(&source::xml(&text)?, nesting)?;
        Ok(tree.map(ImageKind::SVG))
    }

    fn leave_out(&self, name: &str, cause: &dyn std::fmt::Display) -> Option<ImageKind> {
        self.warn(format!("{name} is left out: {cause}"));
        None
    }
}
