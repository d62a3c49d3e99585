//! A page as a picture.

use std::{fmt::Write, hash::Hash};

use super::Atlas;
use crate::Size;

impl<K: Hash + Eq + Copy> Atlas<K> {
    /// An SVG picture of a page: free space dark, this frame's entries orange, older ones blue.
    pub fn page_svg(&self, page: u32) -> String {
        let Size { width, height, .. } = self.options.page_size;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#282828\"/>\n\
             <g stroke=\"black\" stroke-width=\"0.5\">\n"
        );
        for (_, entry) in self
            .entries
            .iter()
            .filter(|(_, entry)| entry.place.location.page == page)
        {
            let (x, y) = entry.place.location.rect.min.to_tuple();
            let (width, height) = entry.place.size().to_tuple();
            let fill = if entry.used_at >= self.frame_start {
                "#f0a040"
            } else {
                "#5a8cd8"
            };
            // Writing to a string cannot fail.
            let _ = writeln!(
                svg,
                r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#
            );
        }
        svg + "</g>\n</svg>\n"
    }
}
