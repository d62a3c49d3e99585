//! Records a 2D scene for either Vello.

use anyhow::{Result, ensure};
use plyfold_player::Unsupported;
use vello_gpu::kurbo::{Affine, BezPath, Rect, RoundedRect, Shape};
use vello_gpu::peniko::{BlendMode, Color, Compose, Mix};

use super::canvas::{Canvas, ImageFill};
use super::figures;
use crate::scene::{Clip, Layer, Paint, Scene, mix_mode};

/// Records everything above the background, which the caller clears to.
pub(super) fn record(scene: &Scene, canvas: &mut impl Canvas) -> Result<()> {
    let root = &scene.layers[0];
    if scene.has_blended_child(root) {
        // Blending does not see the clear colour.
        canvas.fill_color(Affine::IDENTITY, viewport(scene), color(scene.background));
    }
    record_layers(
        scene,
        &root.children,
        Affine::IDENTITY,
        viewport(scene),
        canvas,
    )
}

/// Records siblings, and leaves out the content that does not reach into `viewport`.
pub(super) fn record_layers(
    scene: &Scene,
    layers: &[usize],
    parent: Affine,
    viewport: Rect,
    canvas: &mut impl Canvas,
) -> Result<()> {
    for &index in layers {
        draw(scene, &scene.layers[index], parent, viewport, canvas)?;
    }
    Ok(())
}

fn draw(
    scene: &Scene,
    layer: &Layer,
    parent: Affine,
    viewport: Rect,
    canvas: &mut impl Canvas,
) -> Result<()> {
    let m = &layer.transform;
    if layer.opacity == 0.0 || m.m44 <= 0.0 && m.m14 == 0.0 && m.m24 == 0.0 {
        return Ok(());
    }
    ensure!(
        m.m14 == 0.0 && m.m24 == 0.0 && !scene.keeps_3d(layer),
        Unsupported("3D")
    );
    ensure!(
        layer.filters.is_empty() && layer.backdrop_filters.is_empty(),
        Unsupported("filters")
    );
    if layer.hide_back && m.is_backface_visible() {
        return Ok(());
    }
    let transform = parent
        * Affine::new([m.m11, m.m12, m.m21, m.m22, m.m41, m.m42].map(|n| f64::from(n / m.m44)));

    let figure = layer.figure.as_ref();
    let has_parts = !layer.children.is_empty() || figure.is_some_and(figures::has_parts);
    let grouped =
        layer.blend.is_some() || layer.opacity < 1.0 && has_parts || scene.has_blended_child(layer);
    if grouped {
        canvas.push_layer(layer.blend.map(blend_mode).transpose()?, layer.opacity);
    }
    if let Some(clip) = &layer.clip {
        canvas.push_clip(transform, rect(clip.rect), rounded(clip)?);
    }
    let alpha = if grouped { 1.0 } else { layer.opacity };
    let shows = |area| transform.transform_rect_bbox(area).overlaps(viewport);
    if let Some(figure) = figure.filter(|figure| shows(figure.bounds())) {
        figures::draw(figure, &scene.fonts, transform, alpha, canvas)?;
    }
    let content = layer.content.map(|(paint, area)| (paint, rect(area)));
    if let Some((paint, area)) = content.filter(|&(_, area)| shows(area)) {
        match paint {
            Paint::Color(rgba) => {
                canvas.fill_color(transform, area, color(rgba).multiply_alpha(alpha))
            }
            Paint::Image { image, tint } => {
                let [w, h] = scene.images[image].size.map(f64::from);
                let placement = Affine::new([
                    area.width() / w,
                    0.0,
                    0.0,
                    area.height() / h,
                    area.x0,
                    area.y0,
                ]);
                let tint = (tint != plyfold_geometry::Color::WHITE).then(|| color(tint));
                canvas.fill_image(
                    transform,
                    area,
                    ImageFill {
                        image,
                        placement,
                        alpha,
                        tint,
                    },
                );
            }
        }
    }
    record_layers(scene, &layer.children, transform, viewport, canvas)?;
    if layer.clip.is_some() {
        canvas.pop_clip();
    }
    if grouped {
        canvas.pop_layer();
    }
    Ok(())
}

fn rounded(clip: &Clip) -> Result<Option<BezPath>> {
    let Some(radii) = clip.radii else {
        return Ok(None);
    };
    ensure!(
        radii.iter().all(|[x, y]| x == y),
        Unsupported("elliptical corners")
    );
    let [a, b, c, d] = radii.map(|[x, _]| f64::from(x));
    Ok(Some(
        RoundedRect::from_rect(rect(clip.rect), (a, b, c, d)).to_path(0.1),
    ))
}

fn blend_mode(mode: plyfold_tree::BlendMode) -> Result<BlendMode> {
    let is_sum = mode == plyfold_tree::BlendMode::PlusLighter;
    Ok(if is_sum {
        Compose::PlusLighter.into()
    } else {
        mix_mode!(mode, Mix)?.into()
    })
}

fn rect(numbers: [f32; 4]) -> Rect {
    let [x, y, w, h] = numbers.map(f64::from);
    Rect::new(x, y, x + w, y + h)
}

fn viewport(scene: &Scene) -> Rect {
    Rect::new(0.0, 0.0, scene.size[0].into(), scene.size[1].into())
}

pub(super) fn color(plyfold_geometry::Color { r, g, b, a }: plyfold_geometry::Color) -> Color {
    Color::from_rgba8(r, g, b, a)
}
