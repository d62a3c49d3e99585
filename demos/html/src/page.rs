//! A document, with its viewport and its pointer.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use anyrender::PaintScene;
use blitz_dom::{BaseDocument, DocumentConfig};
use blitz_html::HtmlDocument;
use blitz_traits::net::Url;
use blitz_traits::shell::{ColorScheme, Viewport};
use plyfold::PixelSize;

use crate::files::LocalFiles;

/// A style sheet names another, which names a font: each is loaded a round later.
const LOADING_ROUNDS: usize = 6;

/// An HTML file, ready to paint. Points and distances are in CSS pixels.
pub struct Page {
    document: BaseDocument,
    size: PixelSize,
    scale: f64,
    pointer: Option<(f64, f64)>,
}

impl Page {
    /// Reads a file with all that it names, and lays it out for `size` device pixels.
    pub fn open(path: &Path, size: PixelSize, scale: f64) -> Result<Self> {
        let bytes = plyfold_files::read_file(path)?;
        let text =
            plyfold_files::text::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes));
        let whole = path
            .canonicalize()
            .with_context(|| path.display().to_string())?;
        let url =
            Url::from_file_path(whole).map_err(|()| anyhow!("{} has no URL", path.display()))?;
        let config = DocumentConfig {
            viewport: Some(viewport(size, scale)),
            base_url: Some(url.into()),
            net_provider: Some(Arc::new(LocalFiles)),
            ..DocumentConfig::default()
        };
        let mut page = Self {
            document: HtmlDocument::from_html(&text, config).into_inner(),
            size,
            scale,
            pointer: None,
        };
        (0..LOADING_ROUNDS).for_each(|_| page.update(0.0));
        Ok(page)
    }

    /// Its size in device pixels.
    pub fn size(&self) -> PixelSize {
        self.size
    }

    /// What its `<title>` says.
    pub fn title(&self) -> Option<String> {
        Some(self.document.find_title_node()?.text_content())
    }

    /// Gives it another size, and so many device pixels to a CSS pixel.
    pub fn resize(&mut self, size: PixelSize, scale: f64) {
        (self.size, self.scale) = (size, scale);
        self.document.set_viewport(viewport(size, scale));
    }

    /// Moves the pointer, or takes it away. Tells whether it is now over another element.
    pub fn point_at(&mut self, pointer: Option<(f64, f64)>) -> bool {
        self.pointer = pointer;
        let scroll = self.document.viewport_scroll();
        match pointer {
            Some((x, y)) => self
                .document
                .set_hover_to((x + scroll.x) as f32, (y + scroll.y) as f32),
            None => self.document.clear_hover(),
        }
    }

    /// Scrolls what is under the pointer, right and down. Tells whether anything has moved.
    pub fn scroll_by(&mut self, x: f64, y: f64) -> bool {
        match self.document.get_hover_node_id() {
            Some(node) => self.document.scroll_node_by_has_changed(node, -x, -y, drop),
            None => self.document.scroll_viewport_by_has_changed(-x, -y),
        }
    }

    /// Whether it wants another frame, for a transition or an animation.
    pub fn is_animating(&self) -> bool {
        self.document.is_animating()
    }

    /// Brings its styles and its layout up to date, for this time in seconds.
    pub fn update(&mut self, seconds: f64) {
        self.document.resolve(seconds);
        // That may have put another element under the pointer.
        if self.pointer.is_some() {
            self.point_at(self.pointer);
            self.document.resolve(seconds);
        }
    }

    /// Paints all of it that is in sight.
    pub fn paint(&mut self, scene: &mut impl PaintScene) {
        let PixelSize { width, height, .. } = self.size;
        blitz_paint::paint_scene(scene, &mut self.document, self.scale, width, height, 0, 0);
    }
}

fn viewport(size: PixelSize, scale: f64) -> Viewport {
    Viewport::new(size.width, size.height, scale as f32, ColorScheme::Light)
}

/// Reads a size such as `1280x720`.
pub fn parse_size(text: &str) -> Result<PixelSize, &'static str> {
    let sides = text
        .split_once('x')
        .map(|(width, height)| [width, height].map(|side| side.trim().parse()));
    match sides {
        Some([Ok(width @ 1..=16384), Ok(height @ 1..=16384)]) => Ok(PixelSize::new(width, height)),
        _ => Err("expected two numbers from 1 to 16384, such as 1280x720"),
    }
}
