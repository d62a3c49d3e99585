//! The part of plyfold's layers that the peers are asked to draw. Anything else is refused as
//! unsupported.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use plyfold_fonts::Typeface;
use plyfold_geometry::SourceRect;
use plyfold_player::Unsupported;
use plyfold_tree::{BlendMode, Content, LayerId, Pixels, Sampling, Tree};

use super::shape::{Outlines, outlined_text};
use super::snapping::Grid;
use super::{Clip, Figure, Fonts, Image, Layer, Matrix, Paint, Rect, StyledBox};

/// The left, top, right and bottom of a part of an image.
type Cut = [usize; 4];

#[derive(Default)]
pub(super) struct Translator {
    pub(super) images: Vec<Image>,
    pub(super) fonts: Fonts,
    /// By revision, so that an image whose texels change becomes another. So does each part that
    /// is cut from it.
    indices: HashMap<(u64, Option<Cut>), usize>,
    outlines: Outlines,
}

impl Translator {
    /// A layer without its children and its scroll offset.
    pub(super) fn layer(&mut self, tree: &Tree, id: LayerId, grid: Option<&Grid>) -> Result<Layer> {
        let layer = tree.layer(id).context("a layer is gone")?;
        let snapped = grid.and_then(|grid| grid.snapped(layer));
        let layer = snapped.as_ref().unwrap_or(layer);
        ensure!(
            layer.masks.is_empty() && layer.gradient_masks.is_empty(),
            Unsupported("masks")
        );
        ensure!(
            layer.raster_scale.fixed().is_none(),
            Unsupported("raster scales")
        );
        Ok(Layer {
            transform: Matrix::from_array(layer.transform.matrix().as_mat4().to_cols_array()),
            opacity: layer.opacity,
            content: self.content(tree, &layer.content)?,
            figure: self.figure(&layer.content)?,
            clip: layer.clip.as_ref().map(clip).transpose()?,
            blend: Some(layer.blend).filter(|&mode| mode != BlendMode::Normal),
            filters: layer.filters.clone(),
            backdrop_filters: layer.backdrop_filters.clone(),
            preserve_3d: layer.preserve_3d,
            hide_back: !layer.backface_visible,
            children: Vec::new(),
        })
    }

    fn figure(&mut self, content: &Content) -> Result<Option<Figure>> {
        Ok(Some(match content {
            Content::Path(content) => Figure::Path(Rc::new(self.outlines.path(content)?)),
            Content::Box(content) => Figure::Box(Rc::new(StyledBox::new(content)?)),
            Content::Text(run) => {
                ensure!(!run.subpixel, Unsupported("subpixel text"));
                ensure!(!run.hinting, Unsupported("hinting"));
                match Typeface::of(&run.font) {
                    Some(face) => Figure::Text(Rc::new(self.fonts.text(run, face)?)),
                    None => Figure::Path(Rc::new(outlined_text(run)?)),
                }
            }
            _ => return Ok(None),
        }))
    }

    fn content(&mut self, tree: &Tree, content: &Content) -> Result<Option<(Paint, Rect)>> {
        Ok(match content {
            Content::None | Content::Path(_) | Content::Text(_) | Content::Box(_) => None,
            Content::Color(color, area) => Some((Paint::Color(*color), rect(area))),
            Content::Image(content) => {
                let whole = tree.image(content.image).context("an image is gone")?;
                let image = self.image(whole, content.source)?;
                ensure!(content.tile.is_none(), Unsupported("tiled images"));
                ensure!(content.slice.is_none(), Unsupported("nine-slice images"));
                ensure!(
                    content.sampling == Sampling::Linear,
                    Unsupported("other sampling than linear")
                );
                Some((
                    Paint::Image {
                        image,
                        tint: content.tint,
                    },
                    rect(&content.rect),
                ))
            }
            Content::Tree(_) => bail!(Unsupported("embedded trees")),
            _ => bail!(Unsupported("this content")),
        })
    }

    fn image(&mut self, image: &plyfold_tree::Image, source: Option<SourceRect>) -> Result<usize> {
        let cut = source.map(|source| cut(image, source)).transpose()?;
        let key = (image.revision(), cut);
        if let Some(&index) = self.indices.get(&key) {
            return Ok(index);
        }
        let mut texels = match image.pixels() {
            Pixels::Rgba(texels) => texels.clone(),
            Pixels::Alpha(coverage) => coverage.iter().map(|&alpha| [alpha; 4]).collect(),
            Pixels::ComponentAlpha { .. } => bail!(Unsupported("subpixel text")),
            _ => bail!(Unsupported("video")),
        };
        let mut size = image.size().to_usize();
        if let Some([left, top, right, bottom]) = cut {
            let rows = texels.chunks(size.width).take(bottom).skip(top);
            texels = rows.flat_map(|row| &row[left..right]).copied().collect();
            size = (right - left, bottom - top).into();
        }
        let size = size
            .try_cast()
            .ok_or(Unsupported("so large an image"))?
            .to_array();
        let opaque = texels.iter().all(|texel| texel[3] == 255);
        self.indices.insert(key, self.images.len());
        self.images.push(Image {
            size,
            rgba: texels.into_flattened(),
            opaque,
        });
        Ok(self.images.len() - 1)
    }
}

fn cut(image: &plyfold_tree::Image, source: SourceRect) -> Result<Cut> {
    let is_inside = !source.is_empty() && image.bounds().to_f64().cast_unit().contains_box(&source);
    ensure!(
        is_inside && source.round() == source,
        Unsupported("images that are not cut along their texels")
    );
    Ok([source.min.x, source.min.y, source.max.x, source.max.y].map(|edge| edge as usize))
}

fn clip(clip: &plyfold_tree::Clip) -> Result<Clip> {
    let plyfold_tree::Clip::Rect(shape) = clip else {
        bail!(Unsupported("clip paths"))
    };
    let radii = shape
        .is_rounded()
        .then(|| shape.used_radii().map(|radius| radius.as_vec2().to_array()));
    Ok(Clip {
        rect: rect(&shape.rect),
        radii,
    })
}

fn rect(area: &plyfold_geometry::Rect) -> Rect {
    [area.min.x, area.min.y, area.width(), area.height()].map(|number| number as f32)
}
