//! The part of plyfold's layers that the peers are asked to draw. Anything else is refused as
//! unsupported.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use plyfold_player::Unsupported;
use plyfold_tree::{BlendMode, Content, LayerId, Pixels, Sampling, Tree};

use super::shape::Outlines;
use super::{Clip, Image, Layer, Matrix, Paint, Rect};

#[derive(Default)]
pub(super) struct Translator {
    images: Vec<Image>,
    /// By revision, so that an image whose texels change becomes another.
    indices: HashMap<u64, usize>,
    outlines: Outlines,
}

impl Translator {
    pub(super) fn into_images(self) -> Vec<Image> {
        self.images
    }

    /// A layer without its children.
    pub(super) fn layer(&mut self, tree: &Tree, id: LayerId) -> Result<Layer> {
        let layer = tree.layer(id).context("a layer is gone")?;
        ensure!(
            layer.masks.is_empty() && layer.gradient_masks.is_empty(),
            Unsupported("masks")
        );
        ensure!(!layer.snap, Unsupported("snapping"));
        ensure!(
            layer.scroll == Default::default(),
            Unsupported("scroll offsets")
        );
        ensure!(
            layer.raster_scale.fixed().is_none(),
            Unsupported("raster scales")
        );
        Ok(Layer {
            transform: Matrix::from_array(layer.transform.matrix().as_mat4().to_cols_array()),
            opacity: layer.opacity,
            content: self.content(tree, &layer.content)?,
            shape: self.outlines.shape(&layer.content)?.map(Box::new),
            clip: layer.clip.as_ref().map(clip).transpose()?,
            blend: Some(layer.blend).filter(|&mode| mode != BlendMode::Normal),
            filters: layer.filters.clone(),
            backdrop_filters: layer.backdrop_filters.clone(),
            preserve_3d: layer.preserve_3d,
            hide_back: !layer.backface_visible,
            children: Vec::new(),
        })
    }

    fn content(&mut self, tree: &Tree, content: &Content) -> Result<Option<(Paint, Rect)>> {
        Ok(match content {
            Content::None | Content::Path(_) | Content::Text(_) => None,
            Content::Color(color, area) => Some((Paint::Color(*color), rect(area))),
            Content::Image(content) => {
                let image = self.image(tree.image(content.image).context("an image is gone")?)?;
                ensure!(
                    content.source.is_none() && content.tile.is_none(),
                    Unsupported("cut or tiled images")
                );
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
            Content::Box(_) => bail!(Unsupported("boxes and gradients")),
            Content::Tree(_) => bail!(Unsupported("embedded trees")),
            _ => bail!(Unsupported("this content")),
        })
    }

    fn image(&mut self, image: &plyfold_tree::Image) -> Result<usize> {
        if let Some(&index) = self.indices.get(&image.revision()) {
            return Ok(index);
        }
        let texels = match image.pixels() {
            Pixels::Rgba(texels) => texels.clone(),
            Pixels::Alpha(coverage) => coverage.iter().map(|&alpha| [alpha; 4]).collect(),
            Pixels::ComponentAlpha { .. } => bail!(Unsupported("subpixel text")),
            _ => bail!(Unsupported("video")),
        };
        let size = image
            .size()
            .try_cast()
            .ok_or(Unsupported("so large an image"))?
            .to_array();
        let opaque = texels.iter().all(|texel| texel[3] == 255);
        self.indices.insert(image.revision(), self.images.len());
        self.images.push(Image {
            size,
            rgba: texels.into_flattened(),
            opaque,
        });
        Ok(self.images.len() - 1)
    }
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
