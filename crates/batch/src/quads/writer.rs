//! Puts pieces into draw calls, as instances and records.
//!
//! The caller begins a draw call and hands over its pieces from back to front. Each gives a few
//! instances, and records unless the piece before it has the same. The writer ends a draw call by
//! itself in one case: when the next records would lie beyond its window of constants.

use plyfold_cull::{ChunkPaint, Item, Paint, Style};
use plyfold_geometry::{PixelRect, area};
use plyfold_shaders::records::Placement;
use plyfold_shaders::{Features, PaintKinds, UprightQuad, Variant};
use plyfold_tree::LayerId;

use super::context::Context;
use super::geometry::{self, Cover};
use super::narrow::{edges, whole_edges};
use super::paint::{paint, placed_sources};
use super::placement;
use super::record::PaintedPiece;
use crate::instance::Template;
use crate::notes::{Drawn, Notes, Shading};
use crate::passes::Entry;
use crate::runs::Runs;
use crate::sprites::{PlacedSource, PlacedSprites};
use crate::tally::Tally;
use crate::{
    Bindings, Blend, Draw, DrawReason, Mapping, PaintRecord, Plan, RecordsId, Shape, Span,
};

/// A chunk looks through the records of this many others for some that equal its own. Chunks of one
/// parent have the same records in each window.
const CHUNKS_TO_COMPARE: usize = 8;

/// Memory that is kept between frames.
#[derive(Default)]
pub(crate) struct Scratch {
    /// Of the piece in hand.
    paint_records: Vec<PaintRecord>,
    /// The last few of the window of constants in hand.
    chunk_records: Vec<ChunkRecords>,
    /// Of the chunk in hand.
    sources: Vec<PlacedSource>,
    pub(crate) notes: Notes,
}

pub(crate) struct QuadWriter<'a> {
    context: &'a Context<'a>,
    runs: &'a Runs,
    scratch: &'a mut Scratch,
    pub(crate) plan: &'a mut Plan,
    /// The draw call in hand; it joins the plan with its first instance.
    blend: Blend,
    bindings: Bindings,
    is_open: bool,
    first_draw_of_pass: usize,
    /// Where the window of constants in hand starts.
    first_row: u32,
    last_records: Option<PieceRecords>,
}

/// Records that the next piece can share, if it is of the same item and clipped alike.
#[derive(Clone, Copy)]
struct PieceRecords {
    item: u32,
    clipped: bool,
    id: RecordsId,
}

/// Records that any chunk with the same key can share.
struct ChunkRecords {
    key: ChunkKey,
    id: RecordsId,
}

/// All that the records of a chunk are made of.
#[derive(PartialEq)]
struct ChunkKey {
    placement: Placement,
    view: usize,
    style: Style,
    clipped: bool,
}

/// Pieces.
impl<'a> QuadWriter<'a> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        runs: &'a Runs,
        scratch: &'a mut Scratch,
        plan: &'a mut Plan,
    ) -> Self {
        scratch.chunk_records.clear();
        scratch.notes.clear();
        Self {
            context,
            runs,
            scratch,
            plan,
            blend: Blend::Over,
            bindings: Bindings::default(),
            is_open: false,
            first_draw_of_pass: 0,
            first_row: 0,
            last_records: None,
        }
    }

    /// Adds a piece to the draw call in hand.
    pub(crate) fn write(&mut self, view: usize, entry: Entry) {
        let context = self.context;
        let index = entry.item as usize;
        let item = &context.visible.items[index];
        let piece = &context.visible.pieces[entry.piece as usize];
        self.scratch.paint_records.clear();
        let painted = paint(context, index, self.blend, &mut self.scratch.paint_records);
        debug_assert!(
            self.scratch.paint_records.is_empty() || PaintKinds::RECORDED.has(painted.kind),
            "a paint with a record must be among `PaintKinds::RECORDED`"
        );
        let piece = PaintedPiece::new(context, item, piece, view, &painted);
        if let Paint::Chunk(chunk) = &item.paint {
            return self.write_chunk(chunk, &piece, index, view);
        }
        let records = if piece.has_records() {
            match self.records_of(&piece, entry.item) {
                Some(records) => Some(records),
                None => return,
            }
        } else {
            None
        };

        let first = self.plan.instances.len();
        let siblings = &context.visible.views[view].items;
        let depth = (index - siblings.start + 1) as f32 / (siblings.len() + 1) as f32;
        let cover = self.write_instances(&piece, depth, records);
        let written = first..self.plan.instances.len();

        self.plan.figures.pixels_shaded += cover.pixels;
        self.plan.figures.items += u64::from(!written.is_empty());
        let variant = Variant::new(piece.features | cover.features, &[painted.kind]);
        self.add_span(Span::Fresh(written.clone()), variant, item);
        if let Paint::Shader { shader, .. } = &item.paint
            && !self.plan.shaders.contains(shader)
        {
            self.plan.shaders.push(shader.clone());
        }
        if context.options.explain && !written.is_empty() {
            self.note(item.layer, view, cover.pixels, 1, Drawn::Instances(written));
        }
    }

    /// The piece's records, which are added unless they just were. There are none if the item has
    /// no area.
    fn records_of(&mut self, piece: &PaintedPiece<'_>, item: u32) -> Option<RecordsId> {
        let clipped = piece.piece.clipped;
        if let Some(last) = self.last_records
            && (last.item, last.clipped) == (item, clipped)
        {
            return Some(last.id);
        }
        let id = self.add_records(piece, piece.mapping()?);
        self.last_records = Some(PieceRecords { item, clipped, id });
        Some(id)
    }

    fn write_instances(
        &mut self,
        piece: &PaintedPiece<'_>,
        depth: f32,
        records: Option<RecordsId>,
    ) -> Cover {
        let item = piece.item;
        // Opacity comes after colour matrices, so with any it waits in the records.
        let color = if piece.features.contains(Features::MATRICES) {
            item.color
        } else {
            item.color * item.style.opacity
        };
        let template = Template {
            color,
            features: piece.features,
            depth,
            records,
            ..piece.painted.template()
        };
        let instances = &mut self.plan.instances;
        if let Paint::Strips(_) = item.paint {
            geometry::strip(piece, template, instances)
        } else if piece.features.contains(Features::GENERAL) {
            geometry::slanted(piece, template, instances)
        } else {
            geometry::upright(piece, template, instances)
        }
    }

    /// Adds opaque white rectangles to the draw call in hand, in front of all depths. They are put
    /// down to `item`.
    pub(crate) fn write_white(&mut self, view: usize, item: usize, rects: &[PixelRect]) {
        let context = self.context;
        let (item, first) = (&context.visible.items[item], self.plan.instances.len());
        let to_page = context.targets.place_of(view).offset;
        for rect in rects {
            let on_page = rect.translate(to_page);
            let shape = Shape::Upright(UprightQuad {
                outline: edges(on_page.into()),
                first_texel: [0.0; 2],
                texel_step: [1.0; 2],
                pixels: whole_edges(on_page),
            });
            self.plan.instances.push(Template::COLOR.with_shape(shape));
            self.plan.figures.pixels_shaded += area(rect);
        }
        let written = first..self.plan.instances.len();
        self.add_span(Span::Fresh(written.clone()), Variant::default(), item);
        if context.options.explain && !written.is_empty() {
            let pixels = rects.iter().map(area).sum();
            self.note(item.layer, view, pixels, 0, Drawn::Instances(written));
        }
    }

    /// Adds to the figures a piece that the clear has drawn.
    pub(crate) fn count(&mut self, view: usize, entry: Entry) {
        let visible = self.context.visible;
        let pixels = visible.pieces[entry.piece as usize].pixels;
        self.plan.figures.items += 1;
        self.plan.figures.pixels_shaded += area(&pixels);
        if self.context.options.explain {
            let layer = visible.items[entry.item as usize].layer;
            let drawn = Drawn::Cleared(edges(pixels.into()).into());
            self.note(layer, view, area(&pixels), 1, drawn);
        }
    }

    /// Notes what was just added to the figures.
    #[inline(never)]
    fn note(&mut self, layer: LayerId, view: usize, pixels: u64, items: u64, drawn: Drawn) {
        let draw = self.plan.draws.len().checked_sub(1);
        let shading = Shading {
            layer,
            view,
            render_pass: self.plan.render_passes.len(),
            draw: draw.filter(|_| !matches!(drawn, Drawn::Cleared(_))),
            pixels,
            items,
        };
        self.scratch.notes.add(shading, drawn);
    }
}

/// Chunks.
impl QuadWriter<'_> {
    /// Writes where a chunk is, and its instances unless they are on the GPU already.
    fn write_chunk(
        &mut self,
        chunk: &ChunkPaint,
        piece: &PaintedPiece<'_>,
        item: usize,
        view: usize,
    ) {
        let placement = placement::of_chunk(chunk, piece);
        let records = self.records_of_chunk(piece, placement, view);
        self.last_records = None;

        let (sprites, images) = (&*chunk.sprites, self.context.images);
        let run = self.runs.get(sprites, images.epoch());
        let (span, mut variant) = match run {
            Some(run) => {
                let span = Span::Run {
                    run: run.id,
                    count: sprites.quads.len(),
                    records,
                };
                (span, run.variant)
            }
            None => {
                let (sources, instances) = (&mut self.scratch.sources, &mut self.plan.instances);
                sources.clear();
                sources.extend(placed_sources(sprites, images.patches_of(item)));
                let (placed, first) = (PlacedSprites { sprites, sources }, instances.len());
                instances.extend(placed.instances(Some(records)));
                (Span::Fresh(first..instances.len()), placed.variant())
            }
        };
        variant.features |= piece.features;
        self.add_span(span, variant, piece.item);

        let tally = run.and_then(|run| run.outermost.tally(&placement));
        let are_moved = tally.is_some();
        let tally = tally.unwrap_or_else(|| Tally::of(sprites, &placement));
        self.plan.figures.items += tally.sprites;
        self.plan.figures.pixels_shaded += tally.pixels;
        if self.context.options.explain && tally.sprites > 0 {
            let drawn = Drawn::Sprites {
                item,
                placement,
                are_moved,
            };
            let parent = sprites.id.parent();
            self.note(parent, view, tally.pixels, tally.sprites, drawn);
        }
    }

    fn records_of_chunk(
        &mut self,
        piece: &PaintedPiece<'_>,
        placement: Placement,
        view: usize,
    ) -> RecordsId {
        let key = ChunkKey {
            placement,
            view,
            style: piece.item.style,
            clipped: piece.piece.clipped,
        };
        if let Some(same) = self.scratch.chunk_records.iter().find(|it| it.key == key) {
            return same.id;
        }
        let id = self.add_records(piece, Mapping::Placed(placement));
        let recent = &mut self.scratch.chunk_records;
        if recent.len() == CHUNKS_TO_COMPARE {
            recent.remove(0);
        }
        recent.push(ChunkRecords { key, id });
        id
    }
}

/// Draw calls.
impl QuadWriter<'_> {
    pub(crate) fn begin_draw(
        &mut self,
        blend: Blend,
        bindings: Bindings,
        first_draw_of_pass: usize,
    ) {
        self.blend = blend;
        self.bindings = bindings;
        self.first_draw_of_pass = first_draw_of_pass;
        self.is_open = false;
        self.last_records = None;
    }

    /// Adds the piece's records after all others. If the window of constants cannot reach that far,
    /// they start a new one, which ends the draw call.
    fn add_records(&mut self, piece: &PaintedPiece<'_>, mapping: Mapping) -> RecordsId {
        let all = &mut self.plan.records;
        let mut records = piece.records(mapping, &self.scratch.paint_records, all);
        let (mut start, count) = (all.row_count(), all.rows_for(&records));
        if let Some((window, alignment)) = self.context.options.constants_window
            && start + count > self.first_row + window
        {
            start = start.next_multiple_of(alignment);
            self.first_row = start;
            self.is_open = false;
            self.scratch.chunk_records.clear();
        }
        records.rows = start..start + count;
        all.push(records)
    }

    /// `variant` is what its instances ask of the shader.
    fn add_span(&mut self, span: Span, variant: Variant, item: &Item) {
        if span.count() == 0 {
            return;
        }
        if !self.is_open {
            self.open_draw(item);
        }
        let plan = &mut *self.plan;
        let Some(draw) = plan.draws.last_mut() else {
            return;
        };
        draw.instances.end += span.count() as u32;
        match (plan.spans[draw.spans.clone()].last_mut(), span) {
            (Some(Span::Fresh(last)), Span::Fresh(next)) => last.end = next.end,
            (_, span) => plan.spans.push(span),
        }
        draw.spans.end = plan.spans.len();
        let variant = draw.variant() | variant;
        draw.features = variant.features;
        draw.paints = variant.paints;
    }

    fn open_draw(&mut self, item: &Item) {
        let first_instance = self.plan.instance_count();
        let first_span = self.plan.spans.len();
        let reason = self.reason_for_draw();
        self.plan.draws.push(Draw {
            blend: self.blend,
            bindings: self.bindings,
            features: Features::empty(),
            paints: PaintKinds::default(),
            instances: first_instance..first_instance,
            spans: first_span..first_span,
            first_row: self.first_row,
            reason,
            layer: item.layer,
        });
        self.is_open = true;
    }

    /// Why the last draw call of the plan cannot go on.
    fn reason_for_draw(&self) -> DrawReason {
        let Some(last) = self.plan.draws[self.first_draw_of_pass..].last() else {
            return DrawReason::NewTarget;
        };
        let shaders = last.bindings.shader.zip(self.bindings.shader);
        if last.blend != self.blend {
            DrawReason::BlendState
        } else if shaders.is_some_and(|(last, next)| last != next) {
            DrawReason::Shader
        } else if !last.bindings.agree_with(&self.bindings) {
            DrawReason::Texture
        } else if last.first_row != self.first_row {
            DrawReason::ConstantsFull
        } else {
            DrawReason::NotBatched
        }
    }
}
