//! A frame's layers pulled apart in depth, as a tree that plyfold can draw.
//!
//! Each layer goes on the first *plane* in front of all that it covers. So a plane holds layers that
//! lie side by side, and there are as many planes as the picture is deep. A layer takes copies of its
//! ancestors to its plane, for their transforms, clips and opacity.

use std::collections::HashMap;
use std::ops::Range;

use plyfold::inspection::Inspection;
use plyfold::{
    BlendMode, BorderSide, BoxContent, Color, Content, ImageId, Layer, LayerId, PixelSize, Rect,
    Transform, Tree, TreeError,
};
use plyfold_geometry::Bounds;

use crate::outline::{Outline, properties};

/// Layers that lie deeper share the foremost plane.
const MOST_PLANES: usize = 48;
/// The rest are left out.
pub(crate) const MOST_LAYERS: usize = 20_000;
/// More frames than this would hide what is in them.
const MOST_FRAMED: usize = 1500;
/// Overlaps are found on a grid with this many cells along the longer side.
const CELLS: f64 = 200.0;

const BACKGROUND: Color = Color::hex(0x0a0b12);
const FRAME: Color = Color::rgba(0x95, 0x9c, 0xbd, 150);
const SELECTED: Color = Color::hex(0x19d3e6);

/// Where the planes are seen from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// In degrees.
    pub(crate) yaw: f64,
    pub(crate) pitch: f64,
    /// The depth of all planes, for a width of 1.
    pub(crate) spread: f64,
    pub(crate) zoom: f64,
    /// In widths of the viewport.
    pub(crate) pan: [f64; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            yaw: 38.0,
            pitch: -14.0,
            spread: 1.0,
            zoom: 1.0,
            pan: [0.0; 2],
        }
    }
}

pub(crate) struct Exploded {
    /// Its layers are tagged with their rows.
    pub(crate) tree: Tree,
    /// How many layers did not fit.
    pub(crate) left_out: usize,
    /// The parent of the planes.
    stage: Option<LayerId>,
    planes: Vec<LayerId>,
    /// What the planes hold, on the output.
    extent: Bounds,
    /// Kept from frame to frame, so that only those that change are copied and uploaded.
    images: HashMap<ImageId, CopiedImage>,
}

struct CopiedImage {
    copy: ImageId,
    revision: u64,
    is_used: bool,
}

impl Exploded {
    pub(crate) fn new() -> Self {
        let mut tree = Tree::new();
        tree.set_background(BACKGROUND);
        Self {
            tree,
            left_out: 0,
            stage: None,
            planes: Vec::new(),
            extent: Bounds::EMPTY,
            images: HashMap::new(),
        }
    }

    pub(crate) fn plane_count(&self) -> usize {
        self.planes.len()
    }

    /// Takes the layers of these rows, in place of those that it has.
    pub(crate) fn fill(
        &mut self,
        frame: &Inspection,
        outline: &Outline,
        rows: Range<usize>,
        selected: Option<LayerId>,
    ) -> Result<(), TreeError> {
        if let Some(old) = self.stage.take() {
            self.tree.remove(old)?;
        }
        let stage = Layer::group().with_preserve_3d(true);
        let stage = self.tree.insert(self.tree.root(), stage)?;
        (self.stage, self.extent) = (Some(stage), Bounds::EMPTY);
        self.planes.clear();

        let mut shown: Vec<_> = rows
            .filter(|&row| !outline.rows[row].shown.is_empty())
            .collect();
        self.left_out = shown.len().saturating_sub(MOST_LAYERS);
        shown.truncate(MOST_LAYERS);
        let output = Rect::from_size(frame.size().to_f64().cast_unit());
        let (mut heights, mut copies) = (Heights::new(frame.size()), HashMap::new());
        for &index in &shown {
            let row = &outline.rows[index];
            let plane = heights.stack(row.shown).min(MOST_PLANES - 1);
            if plane == self.planes.len() {
                let layer = Layer::group().with_clip(output.inflate(2.0, 2.0));
                self.planes.push(self.tree.insert(stage, layer)?);
            }
            self.copy_row(frame, outline, index, plane, &mut copies)?;
            self.extent = self.extent.union(row.shown);
            let is_selected = selected == Some(row.layer);
            if is_selected || shown.len() <= MOST_FRAMED {
                let around = frame_around(row.shown, is_selected);
                self.tree.insert(self.planes[plane], around)?;
            }
        }
        for (_, unused) in self
            .images
            .extract_if(|_, it| !std::mem::take(&mut it.is_used))
        {
            self.tree.release_image(unused.copy)?;
        }
        Ok(())
    }

    /// Turns the planes toward a viewport of this size.
    pub(crate) fn look(&mut self, camera: Camera, viewport: PixelSize) -> Result<(), TreeError> {
        let Some(stage) = self.stage.filter(|_| !self.extent.is_empty()) else {
            return Ok(());
        };
        let (size, center, viewport) =
            (self.extent.size(), self.extent.center(), viewport.to_f64());
        let depth = camera.spread * size.max_element();
        let gaps = self.planes.len().saturating_sub(1).max(1) as f64;
        for (number, &plane) in self.planes.iter().enumerate() {
            let z = depth * (number as f64 / gaps - 0.5);
            let place = Transform::translate_3d(-center.x, -center.y, z);
            self.tree.set_transform(plane, place)?;
        }
        let scale = 0.72 * camera.zoom * (viewport.width / size.x).min(viewport.height / size.y);
        let [across, down] = camera.pan.map(|pan| pan * viewport.width);
        let view = Transform::rotate_y_degrees(camera.yaw)
            .then(Transform::rotate_x_degrees(camera.pitch))
            .then(Transform::perspective(3.0 * (size.max_element() + depth)))
            .then(Transform::scale(scale, scale))
            .then(Transform::translate(
                viewport.width / 2.0 + across,
                viewport.height / 2.0 + down,
            ));
        self.tree.set_transform(stage, view)
    }

    /// Puts a row on a plane, inside copies of its ancestors. `copies` has those that are there
    /// already, by plane and row.
    fn copy_row(
        &mut self,
        frame: &Inspection,
        outline: &Outline,
        row: usize,
        plane: usize,
        copies: &mut HashMap<(usize, usize), LayerId>,
    ) -> Result<(), TreeError> {
        let lineage = [row].into_iter().chain(outline.ancestors(row));
        let missing: Vec<_> = lineage
            .take_while(|&it| !copies.contains_key(&(plane, it)))
            .collect();
        for &index in missing.iter().rev() {
            let id = outline.rows[index].layer;
            let Some(original) = properties(frame, id) else {
                break;
            };
            let above = outline.rows[index].parent;
            let mut parent = above.map_or(self.planes[plane], |above| copies[&(plane, above)]);
            let host = above
                .map(|above| outline.rows[above].layer)
                .filter(|host| host.tree() != id.tree());
            if let Some(host) = host.and_then(|host| properties(frame, host)) {
                parent = self.tree.insert(parent, window_of(&host))?;
            }
            let copy = self.copy_layer(frame, original.into_owned(), index == row)?;
            let copy = self.tree.insert(parent, copy.with_tag(index as u64))?;
            copies.insert((plane, index), copy);
        }
        Ok(())
    }

    /// Leaves out what reads the layers behind it, as those are on other planes.
    fn copy_layer(
        &mut self,
        frame: &Inspection,
        mut layer: Layer,
        with_content: bool,
    ) -> Result<Layer, TreeError> {
        layer.backdrop_filters.clear();
        (layer.blend, layer.snap, layer.hit_testable) = (BlendMode::Normal, false, true);
        if !with_content {
            layer.content = Content::None;
            layer.filters.clear();
        }
        match &mut layer.content {
            Content::Image(content) => content.image = self.copy_image(frame, content.image)?,
            Content::Tree(content) => {
                let inner = frame.any_tree(content.tree.snapshot().id());
                let background = inner.map_or(Color::TRANSPARENT, Tree::background);
                layer.content = Content::Color(background, content.rect);
            }
            _ => {}
        }
        for mask in &mut layer.masks {
            mask.image = self.copy_image(frame, mask.image)?;
        }
        Ok(layer)
    }

    fn copy_image(&mut self, frame: &Inspection, id: ImageId) -> Result<ImageId, TreeError> {
        let image = frame.any_tree(id.tree()).and_then(|tree| tree.image(id));
        let image = image.ok_or(TreeError::UnknownImage(id))?;
        let copied = self.images.entry(id).or_insert_with(|| CopiedImage {
            copy: self.tree.add_image(image.clone()),
            revision: image.revision(),
            is_used: true,
        });
        if std::mem::replace(&mut copied.revision, image.revision()) != image.revision() {
            self.tree.replace_image(copied.copy, image.clone())?;
        }
        copied.is_used = true;
        Ok(copied.copy)
    }
}

/// What places and clips the tree that `host` shows.
fn window_of(host: &Layer) -> Layer {
    let Content::Tree(content) = &host.content else {
        return Layer::group();
    };
    Layer::group()
        .with_transform(Transform::translate(content.rect.min.x, content.rect.min.y))
        .with_clip(Rect::from_size(content.rect.size()))
}

fn frame_around(bounds: Bounds, is_selected: bool) -> Layer {
    let [min, max] = [bounds.min, bounds.max].map(|corner| corner.to_array().into());
    let (fill, border) = if is_selected {
        (SELECTED.with_alpha(70), BorderSide::new(4.0, SELECTED))
    } else {
        (Color::TRANSPARENT, BorderSide::new(1.0, FRAME))
    };
    let content = BoxContent::new(Rect::new(min, max), fill).with_border(border);
    Layer::new(content).with_hit_testable(false)
}

/// How many planes are taken at each point of a grid over the output.
struct Heights {
    cell: f64,
    columns: usize,
    heights: Vec<u16>,
}

impl Heights {
    fn new(output: PixelSize) -> Self {
        let cell = f64::from(output.width.max(output.height)) / CELLS;
        let [columns, rows] = output
            .to_array()
            .map(|side| (f64::from(side) / cell).round().max(1.0) as usize);
        Self {
            cell,
            columns,
            heights: vec![0; columns * rows],
        }
    }

    /// Lays a box of the output on top, and gives its plane.
    fn stack(&mut self, bounds: Bounds) -> usize {
        // The cells whose centres it covers, so that boxes which only abut share none.
        let cells = |from: f64, to: f64, count: usize| {
            let [first, end] = [from, to].map(|at| (at / self.cell).round() as usize);
            let first = first.min(count - 1);
            first..end.clamp(first + 1, count)
        };
        let across = cells(bounds.min.x, bounds.max.x, self.columns);
        let down = cells(
            bounds.min.y,
            bounds.max.y,
            self.heights.len() / self.columns,
        );
        let lines = &mut self.heights[down.start * self.columns..down.end * self.columns];
        let covered = lines
            .chunks(self.columns)
            .flat_map(|line| &line[across.clone()]);
        let plane = covered.copied().max().unwrap_or(0);
        for line in lines.chunks_mut(self.columns) {
            line[across.clone()].fill(plane + 1);
        }
        plane.into()
    }
}

#[cfg(test)]
mod tests {
    use plyfold::rect;

    use super::*;

    #[test]
    fn neighbours_share_a_plane_and_what_covers_them_lies_in_front() {
        let mut heights = Heights::new(PixelSize::new(400, 200));
        let mut stack = |x, y, width, height| {
            let area: Rect = rect(x, y, width, height);
            heights.stack(area.into())
        };
        assert_eq!(stack(0.0, 0.0, 400.0, 200.0), 0);
        assert_eq!(stack(0.0, 0.0, 101.0, 50.0), 1);
        assert_eq!(stack(101.0, 0.0, 100.0, 50.0), 1);
        assert_eq!(stack(90.0, 10.0, 20.0, 20.0), 2);
        assert_eq!(stack(399.5, 199.5, 0.5, 0.5), 1);
    }
}
