//! What an item's paint asks of the shader.

use plyfold_cull::grid::{self, nearest_whole};
use plyfold_cull::{Item, Kernel, Paint, Shadow, Step, Texels, TileForm, ViewId};
use plyfold_geometry::glam::{DVec2, DVec3, IVec2, dvec3};
use plyfold_geometry::{Bounds, TexelRect};
use plyfold_shaders::Features;
use plyfold_tree::{ColorRange, Content, Image, Pixels, Video, YuvMatrix};

use super::{Context, Row, corners, floats, nearly_keeps_grid, pair, signed_pair};
use crate::images::{PlacedPatch, texels_in_plane, to_plane};
use crate::{Blend, Instance, TexelFormat};

/// The part of an instance that its paint decides.
#[derive(Default)]
pub(super) struct Painted {
    pub(super) features: Features,
    pub(super) page: u32,
    /// The texels of the page that may be read.
    pub(super) texels: TexelRect,
    /// From the item's space to that of its patch, whose numbers are small wherever the patch
    /// lives.
    pub(super) to_patch: DVec2,
    /// From there to the page.
    pub(super) to_page: IVec2,
    pub(super) nearest: bool,
}

/// `rows` gets the paint's part of the record.
pub(super) fn paint(
    context: &Context<'_>,
    index: usize,
    blend: Blend,
    rows: &mut Vec<Row>,
) -> Painted {
    let item = &context.visible.items[index];
    let mut painted = match &item.paint {
        Paint::Texels(texels) => match context.forest.image(texels.tile.image) {
            Some(image) => paint_texels(
                context,
                texels,
                image,
                context.images.patches_of(index),
                blend,
                rows,
            ),
            None => Painted::default(),
        },
        &Paint::View(view) => paint_view(context, view, Features::VIEW),
        &Paint::ViewAlpha(view) => paint_view(context, view, Features::VIEW_ALPHA),
        Paint::Step(step) => {
            rows.extend(step_rows(step));
            paint_view(context, step.source, Features::STEP | Features::FILTERED)
        }
        Paint::Shadow(shadow) => {
            rows.extend(shadow_rows(shadow));
            return Painted {
                features: Features::SHADOW,
                to_patch: -shadow.rect.center(),
                ..Painted::default()
            };
        }
        Paint::Shader(_) => {
            let layer = context
                .forest
                .tree(item.layer.tree())
                .and_then(|tree| tree.layer(item.layer));
            let Some(Content::Shader(content)) = layer.map(|layer| &layer.content) else {
                return Painted::default();
            };
            rows.extend(content.parameters.map(floats));
            return Painted {
                features: Features::CUSTOM,
                ..Painted::default()
            };
        }
        Paint::Coverage(..) => {
            return Painted {
                features: Features::TRIANGLE,
                ..Painted::default()
            };
        }
        _ => return Painted::default(),
    };
    painted.fit_to_grid(item);
    painted
}

impl Painted {
    fn of_patch(texels: &Texels, placed: &PlacedPatch, features: Features) -> Self {
        let (corner, to_page, readable) = patch_on_page(placed, texels.source);
        Self {
            features,
            page: placed.location.page,
            texels: readable,
            to_patch: -texels.origin - corner.as_dvec2(),
            to_page,
            nearest: texels.nearest,
        }
    }

    /// Whether so many texels from `first` on, which is a place on the page, reach past those that
    /// may be read.
    pub(super) fn reads_beyond(&self, first: DVec2, count: DVec2) -> bool {
        let readable = Bounds::from(self.texels).inflated(DVec2::splat(0.25));
        !self.texels.is_empty()
            && !readable.contains(Bounds {
                min: first,
                max: first + count,
            })
    }

    fn fit_to_grid(&mut self, item: &Item) {
        let origin = if let Paint::Texels(texels) = &item.paint {
            texels.origin
        } else {
            DVec2::ZERO
        };
        let wraps_on_grid = item
            .period
            .is_none_or(|period| period.size() == nearest_whole(period.size()));
        if nearly_keeps_grid(&item.to_view) && origin == nearest_whole(origin) && wraps_on_grid {
            self.nearest &= self.features.contains(Features::VIDEO);
        } else if !self.nearest {
            self.features |= Features::FILTERED;
        }
    }
}

/// The patch's corner in its plane and on its page, and the texels of the page that hold `source`.
fn patch_on_page(placed: &PlacedPatch, source: TexelRect) -> (IVec2, IVec2, TexelRect) {
    let unit = placed.format.unit_size().to_i32();
    let in_plane = placed.patch.rect.scale(unit.width, unit.height);
    let on_page = placed
        .location
        .rect
        .to_i32()
        .scale(unit.width, unit.height)
        .cast_unit();
    let readable = source
        .intersection(&in_plane)
        .unwrap_or(in_plane)
        .translate(on_page.min - in_plane.min);
    (
        in_plane.min.to_array().into(),
        on_page.min.to_array().into(),
        readable,
    )
}

fn paint_texels(
    context: &Context<'_>,
    texels: &Texels,
    image: &Image,
    mut patches: impl Iterator<Item = PlacedPatch>,
    blend: Blend,
    rows: &mut Vec<Row>,
) -> Painted {
    let Some(first) = patches.next() else {
        let (features, to_patch) = (Features::EXTERNAL, -texels.origin);
        return Painted {
            features,
            texels: texels.source,
            to_patch,
            nearest: texels.nearest,
            ..Painted::default()
        };
    };
    let mut painted = Painted::of_patch(texels, &first, plain_feature(first.format));
    let first_level = if let TileForm::Mipmapped { first, .. } = texels.tile.form {
        first
    } else {
        0
    };
    let from_page = -painted.to_patch - texels.origin - painted.to_page.as_dvec2();
    let plane_rows = |placed: PlacedPatch| {
        let source = texels_in_plane(image, placed.patch.plane, first_level, texels.source);
        let (corner, to_page, readable) = patch_on_page(&placed, source);
        let (scale, offset) = to_plane(image, placed.patch.plane, first_level)
            .to_scale_and_offset()
            .unwrap_or_default();
        let place = [
            signed_pair(readable.min.to_array()),
            signed_pair(readable.max.to_array()),
            placed.location.page,
            0,
        ];
        [
            floats(pair(
                scale,
                from_page * scale + offset + (to_page - corner).as_dvec2(),
            )),
            place,
        ]
    };
    match (image.pixels(), texels.tile.form) {
        (Pixels::Video(video), _) => {
            painted.features = Features::VIDEO | Features::FILTERED;
            rows.extend(patches.flat_map(plane_rows).chain(video_rows(video)));
        }
        (Pixels::ComponentAlpha { .. }, _) => {
            // The values of `COMPONENT_*` in the shader.
            let (output, feature) = match blend {
                _ if !texels.subpixel => (0, Features::empty()),
                _ if context.options.dual_source => (1, Features::SUBPIXEL),
                Blend::Darken => (2, Features::empty()),
                _ => (3, Features::empty()),
            };
            painted.features = Features::COMPONENT | feature;
            rows.extend(patches.flat_map(plane_rows).chain([[output; 4]]));
        }
        (_, TileForm::Mipmapped { count, .. }) => {
            painted.features =
                (painted.features & Features::ALPHA) | Features::MIPMAP | Features::FILTERED;
            rows.push(floats([count.into(); 4]));
            rows.extend([first].into_iter().chain(patches).flat_map(plane_rows));
        }
        _ => {}
    }
    painted
}

fn plain_feature(format: TexelFormat) -> Features {
    match format {
        TexelFormat::Rgba => Features::IMAGE,
        TexelFormat::Byte | TexelFormat::Half => Features::ALPHA,
        TexelFormat::Blocks(_) => Features::STRAIGHT,
    }
}

fn paint_view(context: &Context<'_>, view: ViewId, features: Features) -> Painted {
    let (rect, place) = (
        context.visible.view(view).rect,
        context.targets.place_of(view.index()),
    );
    let on_page = rect.translate(place.offset);
    let (to_patch, to_page) = (
        -grid::offset(rect.min.to_vector()),
        on_page.min.to_array().into(),
    );
    Painted {
        features,
        page: place.page,
        texels: on_page.cast_unit(),
        to_patch,
        to_page,
        nearest: false,
    }
}

fn step_rows(step: &Step) -> [Row; 2] {
    let kernel = match step.kernel {
        // A bilinear tap is the mean of two pixels already.
        Kernel::Shrink(by) => pair((by / 4).as_dvec2(), DVec2::X),
        Kernel::Gaussian {
            axis,
            sigma,
            radius,
        } => pair(axis.as_dvec2(), [sigma, radius.into()].into()),
    };
    [floats(kernel), [step.mirror.into(); 4]]
}

fn shadow_rows(shadow: &Shadow) -> [Row; 5] {
    let [top_left, top_right, bottom_right, bottom_left] = shadow.radii;
    let side = |left: [f32; 2], right: [f32; 2]| floats([left[0], left[1], right[0], right[1]]);
    [
        floats(pair(shadow.rect.size() / 2.0, shadow.arc_sigma)),
        floats(shadow.sigma.into()),
        floats(shadow.inset.into()),
        side(top_left, top_right),
        side(bottom_left, bottom_right),
    ]
}

/// The rows that take (Y, Cb, Cr, 1), as the atlas holds them, to red, green and blue.
fn video_rows(video: &Video) -> [Row; 3] {
    let (red, blue) = match video.matrix {
        YuvMatrix::Bt601 => (0.299, 0.114),
        YuvMatrix::Bt2020 => (0.2627, 0.0593),
        _ => (0.2126, 0.0722),
    };
    let (unit, step, highest) = if video.ten_bits {
        (1024.0, 4.0, 1023.0)
    } else {
        (255.0, 1.0, 255.0)
    };
    let (zero, span) = match video.range {
        ColorRange::Limited => (
            dvec3(16.0, 128.0, 128.0) * step,
            dvec3(219.0, 224.0, 224.0) * step,
        ),
        ColorRange::Full => (dvec3(0.0, 128.0, 128.0) * step, DVec3::splat(highest)),
    };
    let (to_red, to_blue, green) = (2.0 * (1.0 - red), 2.0 * (1.0 - blue), 1.0 - red - blue);
    [
        dvec3(1.0, 0.0, to_red),
        dvec3(1.0, -to_blue * blue / green, -to_red * red / green),
        dvec3(1.0, to_blue, 0.0),
    ]
    .map(|weights| {
        floats(
            (weights * unit / span)
                .extend(-weights.dot(zero / span))
                .as_vec4()
                .to_array(),
        )
    })
}

/// An instance of a run, and what it asks of the shader while the run keeps to the grid.
pub(crate) fn run_instance(item: &Item, patch: Option<PlacedPatch>) -> (Instance, Features) {
    let mut painted = Painted::default();
    if let (Paint::Texels(texels), Some(placed)) = (&item.paint, patch) {
        painted = Painted::of_patch(texels, &placed, plain_feature(placed.format));
        painted.fit_to_grid(item);
    }
    let own = item.outline.unwrap_or_default();
    let outline = item.to_view.map_bounds(own);
    let (first_texel, step) = (
        own.min + painted.to_patch + painted.to_page.as_dvec2(),
        own.size() / outline.size(),
    );
    let mut features = painted.features | Features::PLACED;
    if painted.reads_beyond(first_texel, own.size()) {
        features |= Features::FILTERED;
    }
    let instance = painted.instance(
        item.color * item.style.opacity,
        features | Features::OUTLINE,
    );
    let is_on_grid = Bounds::from(outline.round_in()) == outline;
    let needed = if is_on_grid {
        features
    } else {
        features | Features::OUTLINE
    };
    (
        Instance {
            first: corners(outline),
            second: pair(first_texel, step),
            ..instance
        },
        needed,
    )
}
