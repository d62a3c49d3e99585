//! From the batcher's plan, whose flat lists are reused by the next, to one that stands alone.

use plyfold_atlas::Location;
use plyfold_batch::{self as batch, AtlasId, Mapping, PaintRecord, TexelReader};
use plyfold_cull::Visible;
use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, Tree};

use super::records::{Backdrop, Records, ViewPixels};
use super::{Draw, Move, Pass, Place, Plan, Quad, Run, Shape, Span, Surface, Texture, Upload};

impl Plan {
    /// Its layers have no names yet.
    pub(crate) fn new(
        plan: &batch::Plan,
        visible: &Visible,
        size: PixelSize,
        reader: &mut TexelReader,
    ) -> Self {
        for &image in &plan.dropped_images {
            reader.forget(image);
        }
        let moves = plan.moves.iter().map(|moved| Move {
            from: place(moved.atlas, moved.from),
            to: place(moved.atlas, moved.to),
        });
        let new_runs = plan.new_runs.iter().map(|run| Run {
            id: run.id.number(),
            quads: run.instances().map(|it| quad(&it)).collect(),
        });
        let items = plan.records.items.iter();
        Self {
            size,
            damage: visible.damage.rects().to_vec(),
            atlases: plan.atlases.iter().map(texture).collect(),
            pools: plan.pools.iter().map(texture).collect(),
            moves: moves.collect(),
            uploads: plan.uploads.iter().map(|it| upload(it, reader)).collect(),
            dropped_runs: plan.dropped_runs.iter().map(|id| id.number()).collect(),
            new_runs: new_runs.collect(),
            passes: plan.render_passes.iter().map(|it| pass(it, plan)).collect(),
            records: items.map(|item| records(item, &plan.records)).collect(),
        }
    }

    /// The stages know layers only by their handles.
    pub(crate) fn with_names_from(mut self, tree: &Tree) -> Self {
        let forest = Forest::new(tree);
        for draw in self.passes.iter_mut().flat_map(|pass| &mut pass.draws) {
            draw.layer_name = forest.describe(draw.layer).unwrap_or_default();
        }
        self
    }
}

fn texture(pages: &batch::Pages) -> Texture {
    Texture {
        format: pages.format,
        size: pages.size,
        pages: pages.count,
    }
}

fn index(AtlasId(index): AtlasId) -> usize {
    index as usize
}

fn place(atlas: AtlasId, location: Location) -> Place {
    Place {
        atlas: index(atlas),
        page: location.page,
        texels: location.rect.to_i32().cast_unit(),
    }
}

fn upload(upload: &batch::Upload, reader: &mut TexelReader) -> Upload {
    let mut bytes = Vec::new();
    reader.read(upload, |row| bytes.extend_from_slice(row));
    // On some devices a compressed patch has more room than it fills.
    let mut to = place(upload.atlas, upload.location);
    to.texels.set_size(upload.patch.rect.size());
    Upload { to, bytes }
}

fn surface(surface: batch::Surface) -> Surface {
    match surface {
        batch::Surface::Output => Surface::Output,
        batch::Surface::Pool(pool) => Surface::Pool(pool as usize),
    }
}

fn pass(pass: &batch::RenderPass, plan: &batch::Plan) -> Pass {
    let draws = plan.draws[pass.draws.clone()].iter();
    Pass {
        surface: surface(pass.surface),
        page: pass.page,
        clear: pass.clear.map(Into::into),
        draws: draws.map(|it| draw(it, plan)).collect(),
    }
}

fn draw(draw: &batch::Draw, plan: &batch::Plan) -> Draw {
    let bindings = draw.bindings;
    let mut shaders = plan.shaders.iter();
    let spans = plan.spans[draw.spans.clone()].iter();
    Draw {
        layer: draw.layer,
        layer_name: String::new(),
        blend: draw.blend,
        images: bindings.images.map(index),
        alphas: bindings.alphas.map(index),
        views: bindings.views.map(surface),
        external: bindings.external,
        shader: shaders.find(|it| bindings.shader == Some(it.id())).cloned(),
        spans: spans.map(|it| span(it, plan)).collect(),
    }
}

fn span(span: &batch::Span, plan: &batch::Plan) -> Span {
    match span {
        batch::Span::Fresh(range) => {
            Span::Quads(plan.instances[range.clone()].iter().map(quad).collect())
        }
        batch::Span::Run {
            run,
            count,
            records,
        } => Span::Run {
            id: run.number(),
            count: *count,
            records: records.index(),
        },
    }
}

fn quad(instance: &batch::Instance) -> Quad {
    Quad {
        shape: match instance.shape {
            batch::Shape::Upright(quad) => Shape::Upright(quad),
            batch::Shape::Slanted(quad) => Shape::Slanted(quad),
            batch::Shape::Placed(quad) => Shape::Placed(quad),
        },
        paint: instance.paint,
        page: instance.page.into(),
        texels: instance.texels,
        color: instance.color,
        features: instance.features,
        depth: instance.depth,
        records: instance.records.map(|id| id.index()),
    }
}

fn records(item: &batch::ItemRecords, all: &batch::Records) -> Records {
    let view_pixels = |view: batch::ViewPixels| ViewPixels {
        offset: view.offset,
        page: view.page.into(),
    };
    let mut records = Records {
        anchor: item.anchor,
        matrices: all.matrices_of(item).to_vec(),
        opacity: item.opacity,
        clips: all.clips_of(item).to_vec(),
        mask: item.mask.map(view_pixels),
        cuts: all.cuts_of(item).to_vec(),
        backdrop: item.backdrop.map(|backdrop| Backdrop {
            pixels: view_pixels(backdrop.pixels),
            mix: backdrop.mix,
        }),
        ..Records::default()
    };
    match item.mapping {
        Mapping::InShape => {}
        Mapping::Slanted(it) => records.slanted = Some(it),
        Mapping::Placed(it) => records.placement = Some(it),
    }
    for &record in all.paints_of(item).iter().chain(all.gradient_of(item)) {
        match record {
            PaintRecord::Mosaic(it) => records.mosaic = Some(it),
            PaintRecord::Video(it) => records.video = Some(it),
            PaintRecord::ComponentAlpha(it) => records.component_alpha = Some(it),
            PaintRecord::BlurStep(it) => records.blur_step = Some(it),
            PaintRecord::Shadow(it) => records.shadow = Some(it),
            PaintRecord::Custom(it) => records.custom = Some(it),
            PaintRecord::Box(it) => records.styled_box = Some(it),
            PaintRecord::BoxShadow(it) => records.box_shadow = Some(it),
            PaintRecord::Gradient(it) => records.gradient = Some(it),
            PaintRecord::Plane(it) => records.planes.push(it),
            PaintRecord::Stop(it) => records.stops.push(it),
        }
    }
    records
}
