//! Puts snapped layers on whole pixels by the rules of [`Layer::snap`]. It is done before any clock
//! runs, as an application's layout would do it.

use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_geometry::{Rect, Transform, Vector};
use plyfold_tree::{Clip, Content, Glyph, Layer, LayerId, Tree};

/// A snapped subtree of this many layers moves as one.
const ANCHOR_LAYERS: usize = 64;
/// As in plyfold, what is this little before the middle of a pixel rounds up.
const TIE: f64 = 1.0 / 2999.0;

/// How a space that is only scaled and moved lies on the output's pixels.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    scale: DVec2,
    /// The origin from which positions are rounded.
    exact: DVec2,
    /// The origin from which they are drawn.
    drawn: DVec2,
    snaps: bool,
    /// Takes the place of the translation in the layer's transform.
    offset: Option<DVec2>,
}

impl Grid {
    pub(super) const OUTPUT: Self = Self {
        scale: DVec2::ONE,
        exact: DVec2::ZERO,
        drawn: DVec2::ZERO,
        snaps: false,
        offset: None,
    };

    /// The grid of a child, unless that turns, slants or leaves the plane.
    pub(super) fn enter(&self, tree: &Tree, id: LayerId) -> Option<Self> {
        let layer = tree.layer(id)?;
        let (scale, offset) = scale_and_offset(layer)?;
        let exact = self.exact + self.scale * offset;
        let snaps = self.snaps || layer.snap;
        let moved_to = if snaps {
            Some(exact.map(round))
        } else {
            // Its child takes over the whole move, which WebRender can then scroll.
            only_holds_snapped_child(tree, id, layer).then_some(self.drawn)
        };
        let drawn = moved_to.unwrap_or(exact);
        let is_anchor = snaps
            && (layer.snap && !tree.children(id).is_empty()
                || count_layers(tree, id, ANCHOR_LAYERS) == ANCHOR_LAYERS);
        Some(Self {
            scale: self.scale * scale,
            exact: if is_anchor { drawn } else { exact },
            drawn,
            snaps,
            offset: moved_to.map(|drawn| (drawn - self.drawn) / self.scale),
        })
    }

    /// A scroll offset as it is drawn.
    pub(super) fn scroll(&self, offset: Vector) -> Vector {
        if !self.snaps {
            return offset;
        }
        let pixels = (self.scale * dvec2(offset.x, offset.y)).map(round);
        (pixels / self.scale).to_array().into()
    }

    /// What the children of a layer with this scroll offset lie in.
    pub(super) fn scrolled(self, offset: Vector) -> Self {
        let pixels = self.scale * dvec2(offset.x, offset.y);
        Self {
            exact: self.exact - pixels,
            drawn: self.drawn - pixels,
            ..self
        }
    }

    /// A copy of the layer whose grid this is, if snapping changes it.
    pub(super) fn snapped(&self, layer: &Layer) -> Option<Layer> {
        let (offset, (scale, _)) = (self.offset?, scale_and_offset(layer)?);
        let mut layer = layer.clone();
        layer.transform = Transform::from_affine([scale.x, 0.0, 0.0, scale.y, offset.x, offset.y]);
        if let Some(Clip::Rect(shape)) = &mut layer.clip {
            self.snap_rect(&mut shape.rect);
        }
        match &mut layer.content {
            Content::Color(_, rect) => self.snap_rect(rect),
            Content::Image(image) => self.snap_rect(&mut image.rect),
            Content::Box(content) => {
                self.snap_rect(&mut content.shape.rect);
                let [x, y] = self.scale.abs().to_array();
                for (side, scale) in content.border.iter_mut().zip([y, x, y, x]) {
                    if side.width > 0.0 {
                        // Halves of a width round down.
                        side.width = (-round(-side.width * scale)).max(1.0) / scale;
                    }
                }
            }
            Content::Text(run) => {
                let on_baseline = |glyph: &Glyph| {
                    let y = self.scale.y * (run.origin.y + f64::from(glyph.y));
                    Glyph::new(glyph.id, glyph.x, (round(y) / self.scale.y) as f32)
                };
                run.glyphs = run.glyphs.iter().map(on_baseline).collect();
                run.origin.y = 0.0;
            }
            _ => {}
        }
        Some(layer)
    }

    fn snap_rect(&self, Rect { min, max }: &mut Rect) {
        [min.x, max.x] = self.snap_edges(0, [min.x, max.x]);
        [min.y, max.y] = self.snap_edges(1, [min.y, max.y]);
    }

    fn snap_edges(&self, axis: usize, edges: [f64; 2]) -> [f64; 2] {
        let scale = self.scale[axis];
        let [start, end] = edges.map(|edge| self.exact[axis] + scale * edge);
        let mut pixels = [round(start), round(end)];
        if pixels[0] == pixels[1] && start != end {
            // What has a size keeps the pixel under its middle.
            let middle = (start.midpoint(end) + TIE).floor() + 0.5;
            pixels = [-0.5, 0.5].map(|half| middle + half * scale.signum());
        }
        pixels.map(|pixel| (pixel - self.drawn[axis]) / scale)
    }
}

fn scale_and_offset(layer: &Layer) -> Option<(DVec2, DVec2)> {
    let [a, b, c, d, x, y] = layer.transform.to_affine()?;
    (b == 0.0 && c == 0.0 && a * d != 0.0).then_some((dvec2(a, d), dvec2(x, y)))
}

fn only_holds_snapped_child(tree: &Tree, id: LayerId, layer: &Layer) -> bool {
    let snaps = |child: &Layer| child.snap && scale_and_offset(child).is_some();
    let children = tree.children(id);
    children.len() == 1
        && matches!(layer.content, Content::None)
        && layer.clip.is_none()
        && children.iter().all(|&id| tree.layer(id).is_some_and(snaps))
}

/// A layer and those in it, up to `most`.
fn count_layers(tree: &Tree, id: LayerId, most: usize) -> usize {
    let mut count = 1;
    for &child in tree.children(id).iter() {
        if count == most {
            break;
        }
        count += count_layers(tree, child, most - count);
    }
    count
}

fn round(position: f64) -> f64 {
    (position + 0.5 + TIE).floor()
}

#[cfg(test)]
mod tests {
    use crate::scene::{Edit, read};

    #[test]
    fn edges_go_to_the_nearest_pixel_and_a_thin_line_keeps_one() {
        let scene =
            read(r#""layers": [{"snap": true, "color": "red", "rect": [0.6, 2.1, 3, 0.2]}]"#);
        let (_, rect) = scene.unwrap().layers[1].content.unwrap();
        assert_eq!(rect, [1.0, 2.0, 3.0, 1.0]);
    }

    #[test]
    fn a_snapped_page_in_a_scaled_group_only_translates_and_by_whole_pixels() {
        let scene = read(
            r#""layers": [{"name": "zoom", "transform": [2, 0, 0, 2, 0, 0], "layers": [
                {"snap": true, "layers": [{"color": "red", "rect": [0, 0.2, 2, 2]}]}
            ]}],
            "frames": [[{"layer": "zoom", "set": {"transform": [2, 0, 0, 2, 0, -2.7]}}]]"#,
        )
        .unwrap();
        assert!(
            matches!(scene.edits(1), [(2, Edit::Transform(m))] if (m.m22, m.m42) == (1.0, -1.5))
        );
    }
}
