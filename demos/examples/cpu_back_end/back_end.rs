//! Executes plans of upright colours, images and views, and refuses all else.

use std::collections::HashMap;

use plyfold::TexelRect;
use plyfold::glam::{IVec2, Vec2, Vec4, Vec4Swizzles};
use plyfold::plan::records::{Placement, Records};
use plyfold::plan::{
    Blend, Draw, Features, PaintKind, Place, PlacedQuad, Plan, Quad, Shape, Span, Surface,
    TexelFormat, Texture, UprightQuad,
};

use crate::Result;
use crate::page::{Page, places};

/// What lasts from one plan to the next.
#[derive(Default)]
pub(crate) struct BackEnd {
    output: Page,
    atlases: Vec<Vec<Page>>,
    pools: Vec<Vec<Page>>,
    runs: HashMap<u64, Vec<Quad>>,
}

impl BackEnd {
    pub(crate) fn execute(&mut self, plan: &Plan) -> Result {
        self.output.resize(plan.size);
        resize(&mut self.atlases, &plan.atlases)?;
        resize(&mut self.pools, &plan.pools)?;
        self.update_atlases(plan);
        self.runs.retain(|id, _| !plan.dropped_runs.contains(id));
        self.runs
            .extend(plan.new_runs.iter().map(|run| (run.id, run.quads.clone())));

        for pass in &plan.passes {
            // No draw call reads the surface that it draws into.
            let mut target = std::mem::take(self.page_mut(pass.surface, pass.page)?);
            if let Some(color) = pass.clear {
                target.texels.fill(color.into());
            }
            for draw in &pass.draws {
                self.draw(draw, &plan.records, &mut target)?;
            }
            *self.page_mut(pass.surface, pass.page)? = target;
        }
        Ok(())
    }

    /// Those of the output, as RGBA.
    pub(crate) fn pixels(&self) -> Vec<u8> {
        let channels = self.output.texels.iter().flat_map(Vec4::to_array);
        channels
            .map(|channel| (channel * 255.0).round() as u8)
            .collect()
    }

    fn page_mut(&mut self, surface: Surface, page: u32) -> Result<&mut Page> {
        match surface {
            Surface::Output => Ok(&mut self.output),
            Surface::Pool(pool) => Ok(&mut self.pools[pool][page as usize]),
            other => refuse(other),
        }
    }

    fn update_atlases(&mut self, plan: &Plan) {
        let mut writes: Vec<(&Place, Vec<Vec4>)> = Vec::new();
        for moved in &plan.moves {
            let page = &self.atlases[moved.from.atlas][moved.from.page as usize];
            writes.push((
                &moved.to,
                places(moved.from.texels).map(|at| page[at]).collect(),
            ));
        }
        for upload in &plan.uploads {
            let color = |bytes: &[u8; 4]| Vec4::from(bytes.map(f32::from)) / 255.0;
            writes.push((
                &upload.to,
                upload.bytes.as_chunks().0.iter().map(color).collect(),
            ));
        }
        for (to, texels) in writes {
            let page = &mut self.atlases[to.atlas][to.page as usize];
            places(to.texels)
                .zip(texels)
                .for_each(|(at, texel)| page[at] = texel);
        }
    }

    fn draw(&self, draw: &Draw, records: &[Records], target: &mut Page) -> Result {
        for span in &draw.spans {
            let (quads, of_run) = match span {
                Span::Quads(quads) => (quads, None),
                Span::Run { id, records, .. } => (&self.runs[id], Some(*records)),
                other => return refuse(other),
            };
            for quad in quads {
                let records = of_run.or(quad.records).map(|index| &records[index]);
                self.fill(quad, records, draw, target)?;
            }
        }
        Ok(())
    }

    fn fill(
        &self,
        quad: &Quad,
        records: Option<&Records>,
        draw: &Draw,
        target: &mut Page,
    ) -> Result {
        let (mut features, mut color) = (quad.features, Vec4::from(quad.color));
        let shape = match (quad.shape, records) {
            (Shape::Upright(shape), _) => shape,
            (
                Shape::Placed(shape),
                Some(Records {
                    placement: Some(placement),
                    opacity,
                    ..
                }),
            ) => {
                features |= Features::from_bits_retain(placement.features);
                color *= *opacity;
                place(shape, placement)
            }
            (other, _) => return refuse(other),
        };
        if !(Features::PLACED | Features::OUTLINE | Features::FILTERED).contains(features) {
            return refuse(features);
        }
        let source = match (quad.paint, draw.images, draw.views) {
            (PaintKind::Color, ..) => None,
            (PaintKind::Image, Some(atlas), _) => Some(&self.atlases[atlas][quad.page as usize]),
            (PaintKind::View, _, Some(Surface::Pool(pool))) => {
                Some(&self.pools[pool][quad.page as usize])
            }
            (other, ..) => return refuse(other),
        };
        let replaces = match draw.blend {
            Blend::Replace => true,
            Blend::Over => false,
            other => return refuse(other),
        };

        let outline = Vec4::from(shape.outline);
        let [left, top, right, bottom] = shape.pixels.map(i32::from);
        for pixel in places(TexelRect::new([left, top].into(), [right, bottom].into())) {
            let from_corner = pixel.as_vec2() + 0.5 - outline.xy();
            let at = Vec2::from(shape.first_texel) + from_corner * Vec2::from(shape.texel_step);
            let mut shaded = color * source.map_or(Vec4::ONE, |page| page.sample(at, quad.texels));
            if features.contains(Features::OUTLINE) {
                shaded *= coverage(pixel, outline);
            }
            let showing_through = if replaces { 0.0 } else { 1.0 - shaded.w };
            target[pixel] = shaded + target[pixel] * showing_through;
        }
        Ok(())
    }
}

fn resize(held: &mut Vec<Vec<Page>>, wanted: &[Texture]) -> Result {
    held.resize(wanted.len(), Vec::new());
    for (pages, texture) in held.iter_mut().zip(wanted) {
        if texture.pages > 0 && texture.format != TexelFormat::Rgba {
            return refuse(texture.format);
        }
        pages.resize(texture.pages as usize, Page::default());
        pages.iter_mut().for_each(|page| page.resize(texture.size));
    }
    Ok(())
}

/// For a placement that only scales and moves.
fn place(quad: PlacedQuad, placement: &Placement) -> UprightQuad {
    let (map, window) = (placement.map, Vec4::from(placement.window.map(f32::from)));
    let scale = Vec2::new(map.x[0], map.y[1]);
    let corner = Vec2::from(quad.corner) * scale + Vec2::new(map.x[2], map.y[2]);
    let size = (Vec2::from(quad.across) + Vec2::from(quad.down)) * scale;
    let touched = Vec4::from((corner.floor(), (corner + size).ceil()));
    UprightQuad {
        outline: Vec4::from((corner, corner + size)).into(),
        first_texel: quad.first_texel,
        texel_step: (Vec2::from(quad.texel_count) / size).into(),
        pixels: touched
            .clamp(window.xyxy(), window.zwzw())
            .to_array()
            .map(|edge| edge as i16),
    }
}

/// The share of a pixel that is inside the outline.
fn coverage(pixel: IVec2, outline: Vec4) -> f32 {
    let corner = pixel.as_vec2();
    let overlap = outline.zw().min(corner + 1.0) - outline.xy().max(corner);
    overlap.max(Vec2::ZERO).element_product()
}

fn refuse<T>(what: impl std::fmt::Debug) -> Result<T> {
    Err(format!("this back end cannot draw {what:?}").into())
}
