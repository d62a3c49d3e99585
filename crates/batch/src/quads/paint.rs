//! What an item's paint asks of the shader: its kind, the texels that it reads, and its record.

use plyfold_cull::grid::{self, nearest_whole};
use plyfold_cull::{
    ChunkPaint, Item, Kernel, Mosaic, Paint, Shadow, SpriteSource, Sprites, Step, Texels, TileForm,
    ViewId, plane_count,
};
use plyfold_geometry::glam::{DVec2, IVec2};
use plyfold_geometry::{Bounds, Homography, TexelRect};
use plyfold_shaders::records::{self, ComponentOutput};
use plyfold_shaders::{Features, PaintKind};
use plyfold_tree::{Image, Pixels};

use super::context::Context;
use super::narrow::{edges, point, whole_edges};
use crate::images::{PlacedPatch, in_component, to_component, video};
use crate::instance::Template;
use crate::sprites::{PlacedSource, is_whole};
use crate::{Blend, Channel, PaintRecord, PlaneOf, TexelFormat};

/// The part of an instance that its paint decides.
pub(super) struct Painted {
    pub(super) kind: PaintKind,
    pub(super) features: Features,
    page: u32,
    /// The texels of the page that may be read.
    texels: TexelRect,
    /// From the item's space to that of its patch, whose numbers are small wherever the patch
    /// lives.
    pub(super) to_patch: DVec2,
    /// Where that patch is on its page.
    pub(super) patch_corner: IVec2,
    pub(super) nearest: bool,
}

/// `own_records` gets the paint's records, unless it has none or they hold a map.
pub(super) fn paint(
    context: &Context<'_>,
    index: usize,
    blend: Blend,
    own_records: &mut Vec<PaintRecord>,
) -> Painted {
    let item = &context.visible.items[index];
    match &item.paint {
        Paint::Texels(texels) => match context.visible.images.get(texels.tile.image) {
            Some(image) => {
                let patches = context.images.patches_of(index);
                paint_texels(texels, &image, patches, blend, own_records).sampled_by(item)
            }
            None => Painted::computed(PaintKind::Color),
        },
        &Paint::View(view) => Painted::of_view(context, view, PaintKind::View).sampled_by(item),
        &Paint::ViewAlpha(view) => {
            Painted::of_view(context, view, PaintKind::ViewAlpha).sampled_by(item)
        }
        Paint::Step(step) => {
            own_records.push(PaintRecord::BlurStep(blur_step(step)));
            Painted {
                features: Features::FILTERED,
                ..Painted::of_view(context, step.source, PaintKind::Step)
            }
        }
        Paint::Shadow(shadow) => {
            own_records.push(PaintRecord::Shadow(shadow_record(shadow)));
            Painted {
                to_patch: -shadow.rect.center(),
                ..Painted::computed(PaintKind::Shadow)
            }
        }
        &Paint::Shader { parameters, .. } => {
            own_records.push(PaintRecord::Custom(records::Custom { parameters }));
            Painted::computed(PaintKind::Custom)
        }
        Paint::Box(_) => Painted::computed(PaintKind::Box),
        Paint::BoxShadow(_) => Painted::computed(PaintKind::BoxShadow),
        Paint::Strips(sheet) => match context.images.patches_of(index).next() {
            Some(patch) => Painted::of_patch(sheet, &patch),
            None => Painted::computed(PaintKind::Color),
        },
        Paint::Chunk(chunk) => Painted {
            features: placed_features(chunk, &item.to_view),
            ..Painted::computed(PaintKind::Color)
        },
        Paint::Color | Paint::Background | Paint::Barrier(_) => Painted::computed(PaintKind::Color),
    }
}

/// What a chunk's place asks of each of its sprites. Those have paints of their own.
fn placed_features(chunk: &ChunkPaint, to_view: &Homography) -> Features {
    let scale_and_offset = to_view.to_scale_and_offset();
    let is_upright = scale_and_offset.is_some_and(|(scale, _)| scale.min_element() > 0.0);
    let (is_off_grid, has_images) = (!to_view.keeps_grid(), !chunk.sprites.sources.is_empty());
    let mut features = Features::PLACED;
    features.set(Features::GENERAL, !is_upright);
    features.set(Features::OUTLINE, is_off_grid);
    features.set(Features::FILTERED, is_off_grid && has_images);
    features
}

/// The sources of a chunk's sprites, given the patch of each.
pub(crate) fn placed_sources(
    sprites: &Sprites,
    patches: impl Iterator<Item = PlacedPatch>,
) -> impl Iterator<Item = PlacedSource> {
    let sources = sprites.sources.iter().zip(patches);
    sources.map(|(source, patch)| placed_source(source, &patch))
}

fn placed_source(source: &SpriteSource, patch: &PlacedPatch) -> PlacedSource {
    let painted = Painted::of_patch(&source.texels, patch);
    let (first_texel, texel_count) = (painted.on_page(source.shown.min), source.shown.size());
    PlacedSource {
        template: painted.template(),
        first_texel: first_texel.as_vec2(),
        texel_count: texel_count.as_vec2(),
        has_whole_texels: is_whole(first_texel.as_vec2())
            && !painted.reads_beyond(first_texel, texel_count),
    }
}

impl Painted {
    /// A paint that reads no texture.
    fn computed(kind: PaintKind) -> Self {
        Self {
            kind,
            features: Features::empty(),
            page: 0,
            texels: TexelRect::zero(),
            to_patch: DVec2::ZERO,
            patch_corner: IVec2::ZERO,
            nearest: false,
        }
    }

    fn of_patch(texels: &Texels, placed: &PlacedPatch) -> Self {
        let on_page = OnPage::of(placed, texels.source);
        Self {
            kind: match placed.format {
                _ if texels.tile.form == TileForm::Outline => PaintKind::Glyph,
                TexelFormat::Rgba => PaintKind::Image,
                TexelFormat::Byte | TexelFormat::Half => PaintKind::Alpha,
                TexelFormat::Blocks(_) => PaintKind::Straight,
            },
            features: Features::empty(),
            page: placed.location.page,
            texels: on_page.readable,
            to_patch: -texels.origin - on_page.corner_in_plane.as_dvec2(),
            patch_corner: on_page.corner,
            nearest: texels.nearest,
        }
    }

    fn of_view(context: &Context<'_>, view: ViewId, kind: PaintKind) -> Self {
        let rect = context.visible.view(view).rect;
        let place = context.targets.place_of(view.index());
        let on_page = rect.translate(place.offset);
        Self {
            page: place.page,
            texels: on_page.cast_unit(),
            to_patch: -grid::offset(rect.min.to_vector()),
            patch_corner: on_page.min.to_array().into(),
            ..Self::computed(kind)
        }
    }

    /// Asks for filtering, or for the nearest texel, only if the item's pixels are not its texels.
    fn sampled_by(mut self, item: &Item) -> Self {
        if self.features.contains(Features::PRESAMPLED) {
            return self;
        }
        let is_whole = |point: DVec2| point == nearest_whole(point);
        let starts_on_grid = match &item.paint {
            Paint::Texels(texels) => is_whole(texels.origin),
            _ => true,
        };
        let wraps_on_grid = item.period.is_none_or(|period| is_whole(period.size()));
        if nearly_keeps_grid(&item.to_view) && starts_on_grid && wraps_on_grid {
            // Chroma has a grid of its own.
            self.nearest &= matches!(self.kind, PaintKind::Video | PaintKind::VideoMosaic);
        } else if !self.nearest {
            self.features |= Features::FILTERED;
        }
        self
    }

    /// The record of subpixel text. It takes the features that this needs.
    fn component_alpha(
        &mut self,
        texels: &Texels,
        blend: Blend,
        on_white: records::Plane,
    ) -> PaintRecord {
        let output = match blend {
            _ if !texels.subpixel => ComponentOutput::Grey,
            Blend::OverIn(Channel::Red) => ComponentOutput::Red,
            Blend::OverIn(Channel::Green) => ComponentOutput::Green,
            Blend::OverIn(Channel::Blue) => ComponentOutput::Blue,
            _ => ComponentOutput::Both,
        };
        self.features
            .set(Features::SUBPIXEL, output == ComponentOutput::Both);
        let output = output as u32;
        PaintRecord::ComponentAlpha(records::ComponentAlpha { on_white, output })
    }

    /// Where a position in the item's space is on the page that it reads.
    pub(super) fn on_page(&self, position: DVec2) -> DVec2 {
        position + self.to_patch + self.patch_corner.as_dvec2()
    }

    /// Whether so many texels from `first` on, which is a place on the page, reach past those that
    /// may be read.
    pub(super) fn reads_beyond(&self, first: DVec2, count: DVec2) -> bool {
        let readable = Bounds::from(self.texels).inflated(DVec2::splat(0.25));
        let read = Bounds {
            min: first,
            max: first + count,
        };
        !self.texels.is_empty() && !readable.contains(read)
    }

    /// An instance that shows the paint as it is.
    pub(super) fn template(&self) -> Template {
        Template {
            paint: self.kind,
            page: self.page as u16,
            texels: self.texels,
            ..Template::COLOR
        }
    }
}

/// Whether positions that are pixel centres stay texel centres under `map`, give or take rounding.
fn nearly_keeps_grid(map: &Homography) -> bool {
    map.to_scale_and_offset().is_some_and(|(scale, offset)| {
        scale == DVec2::ONE && (offset - nearest_whole(offset)).abs().max_element() < 1e-4
    })
}

/// Where a patch is, in texels even if it is made of blocks.
struct OnPage {
    corner: IVec2,
    corner_in_plane: IVec2,
    /// The texels of the page that hold the part of the plane that may be read.
    readable: TexelRect,
}

impl OnPage {
    fn of(placed: &PlacedPatch, source: TexelRect) -> Self {
        let unit = placed.format.unit_size().to_i32();
        let in_plane = placed.patch.rect.scale(unit.width, unit.height);
        let on_page = placed.location.rect.to_i32().scale(unit.width, unit.height);
        let readable = source.intersection(&in_plane).unwrap_or(in_plane);
        Self {
            corner: on_page.min.to_array().into(),
            corner_in_plane: in_plane.min.to_array().into(),
            readable: readable.translate(on_page.min.cast_unit() - in_plane.min),
        }
    }
}

fn paint_texels(
    texels: &Texels,
    image: &Image,
    mut patches: impl Iterator<Item = PlacedPatch>,
    blend: Blend,
    own_records: &mut Vec<PaintRecord>,
) -> Painted {
    let form = texels.tile.form;
    if matches!(image.pixels(), Pixels::External { .. }) {
        let kind = match form {
            TileForm::Mosaic(_) => PaintKind::ExternalMipmap,
            _ => PaintKind::External,
        };
        return Painted {
            texels: texels.source,
            to_patch: -texels.origin,
            nearest: texels.nearest,
            ..Painted::computed(kind)
        };
    }
    if let TileForm::Mosaic(mosaic) = form {
        return paint_mosaic(texels, &mosaic, image, patches, blend, own_records);
    }
    let Some(first) = patches.next() else {
        return Painted::computed(PaintKind::Color);
    };
    let mut painted = Painted::of_patch(texels, &first);
    let page_to_image = Homography::translation(-painted.on_page(texels.origin));
    let plane = |placed: PlacedPatch| plane_record(image, texels, &page_to_image, &placed);
    let mut next_plane = || patches.next().map(plane).unwrap_or_default();

    let is_presampled = matches!(form, TileForm::Presampled(_));
    if is_presampled {
        painted.features = Features::GENERAL | Features::PRESAMPLED;
    }
    match image.pixels() {
        Pixels::Video(frame) if !is_presampled => {
            painted.kind = PaintKind::Video;
            painted.features = Features::FILTERED;
            own_records.push(PaintRecord::Video(records::Video {
                cb: next_plane(),
                cr: next_plane(),
                to_rgb: video::to_rgb(frame),
            }));
        }
        Pixels::ComponentAlpha { .. } => {
            painted.kind = PaintKind::Component;
            own_records.push(painted.component_alpha(texels, blend, next_plane()));
        }
        _ => {}
    }
    painted
}

/// It has no patch of its own: each is a plane in its records.
fn paint_mosaic(
    texels: &Texels,
    mosaic: &Mosaic,
    image: &Image,
    patches: impl Iterator<Item = PlacedPatch>,
    blend: Blend,
    own_records: &mut Vec<PaintRecord>,
) -> Painted {
    let corner = Bounds::from(texels.tile.texels).min;
    let mut painted = Painted {
        // Only a projective map tells the shader which level to read.
        features: Features::GENERAL | Features::FILTERED,
        to_patch: -texels.origin - corner,
        nearest: texels.nearest,
        ..Painted::computed(PaintKind::Mosaic)
    };
    match image.pixels() {
        Pixels::Alpha(_) => painted.kind = PaintKind::AlphaMosaic,
        Pixels::Video(frame) => {
            painted.kind = PaintKind::VideoMosaic;
            own_records.push(PaintRecord::Video(records::Video {
                to_rgb: video::to_rgb(frame),
                ..Default::default()
            }));
        }
        Pixels::ComponentAlpha { .. } => {
            painted.kind = PaintKind::ComponentMosaic;
            own_records.push(painted.component_alpha(texels, blend, Default::default()));
        }
        _ => {}
    }

    let (cells, readable) = (mosaic.cells(), Bounds::from(texels.source));
    own_records.push(PaintRecord::Mosaic(records::Mosaic {
        centers: edges(Bounds {
            min: readable.min - corner + 0.5,
            max: readable.max - corner - 0.5,
        }),
        last_cell: point(Bounds::from(cells.span(texels.tile.texels)).size() - 1.0),
        cell_side: cells.side as f32,
        first_level: mosaic.first_level,
        level_count: mosaic.level_count,
        plane_count: plane_count(image).into(),
    }));
    let to_image = Homography::translation(corner);
    let planes = patches.map(|placed| plane_record(image, texels, &to_image, &placed));
    own_records.extend(planes.map(PaintRecord::Plane));
    painted
}

/// `to_image` takes the places that the shader has to positions in the image.
fn plane_record(
    image: &Image,
    texels: &Texels,
    to_image: &Homography,
    placed: &PlacedPatch,
) -> records::Plane {
    let (to_plane, source) = match placed.patch.plane {
        PlaneOf::Component(component) => (
            to_component(image, component),
            in_component(image, component, texels.source),
        ),
        PlaneOf::Level(level) => (level.placement(image), placed.patch.rect),
        PlaneOf::Blocks(_) | PlaneOf::Samples { .. } => (Homography::IDENTITY, texels.source),
    };
    let on_page = OnPage::of(placed, source);
    let to_plane = to_image.then(&to_plane);
    let (scale, offset) = to_plane.to_scale_and_offset().unwrap_or_default();
    let plane_to_page = (on_page.corner - on_page.corner_in_plane).as_dvec2();
    records::Plane {
        scale: point(scale),
        offset: point(offset + plane_to_page),
        texels: whole_edges(on_page.readable),
        page: placed.location.page,
    }
}

fn blur_step(step: &Step) -> records::BlurStep {
    let is_mirrored = step.mirror.into();
    match step.kernel {
        Kernel::Shrink(by) => records::BlurStep {
            // A bilinear tap is the mean of two pixels already.
            stride: (by / 4).as_vec2().into(),
            sigma: 1.0,
            radius: 0.0,
            is_mirrored,
        },
        Kernel::Gaussian {
            axis,
            sigma,
            radius,
        } => records::BlurStep {
            stride: axis.as_vec2().into(),
            sigma: sigma as f32,
            radius: radius as f32,
            is_mirrored,
        },
    }
}

fn shadow_record(shadow: &Shadow) -> records::Shadow {
    let [top_left, top_right, bottom_right, bottom_left] = shadow.radii;
    records::Shadow {
        half_size: point(shadow.rect.size() / 2.0),
        arc_sigma: point(shadow.arc_sigma),
        side_sigmas: shadow.sigma.into(),
        side_insets: shadow.inset.into(),
        top_radii: bytemuck::cast([top_left, top_right]),
        bottom_radii: bytemuck::cast([bottom_left, bottom_right]),
    }
}
