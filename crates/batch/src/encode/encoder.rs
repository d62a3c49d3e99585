//! Puts pieces into draw calls, as instances and records.

use plyfold_cull::{ChunkPaint, Item, Paint, grid};
use plyfold_geometry::area;
use plyfold_geometry::glam::{Vec2, Vec4Swizzles};
use plyfold_shaders::records::Placement;
use plyfold_shaders::{Features, Instance, PaintKinds, Record, Row, Variant};

use super::context::Context;
use super::geometry::{self, Cover};
use super::narrow::edges;
use super::paint::paint;
use super::placement;
use super::record::PaintedPiece;
use super::sprites::SpriteWriter;
use crate::meshes::Meshes;
use crate::passes::Entry;
use crate::runs::Runs;
use crate::{Bindings, Blend, Draw, DrawReason, Plan, Quad, Span};

/// A chunk looks through the records of this many others for some that equal its own. Chunks of one
/// parent have the same records in each window.
const PLACEMENTS_TO_COMPARE: usize = 8;

/// Memory that is kept between frames.
#[derive(Default)]
pub(crate) struct Scratch {
    paint_rows: Vec<Row>,
    records: Vec<Row>,
    /// The addresses of chunks' records in the window of constants in hand.
    placements: Vec<u32>,
    sprites: SpriteWriter,
}

pub(crate) struct Encoder<'a> {
    context: &'a Context<'a>,
    runs: &'a Runs,
    meshes: &'a mut Meshes,
    scratch: &'a mut Scratch,
    pub(crate) plan: &'a mut Plan,
    /// The draw call in hand; it joins the plan with its first instance.
    blend: Blend,
    bindings: Bindings,
    is_open: bool,
    first_draw_of_pass: usize,
    /// The row of the constants that addresses count from.
    first_row: u32,
    last_records: Option<WrittenRecords>,
}

/// Records that the next piece can share, if it is of the same item and clipped alike.
#[derive(Clone, Copy)]
struct WrittenRecords {
    item: u32,
    clipped: bool,
    address: u32,
}

/// Instances that follow each other and share their records.
struct Group {
    span: Span,
    count: usize,
    address: u32,
    variant: Variant,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        runs: &'a Runs,
        meshes: &'a mut Meshes,
        scratch: &'a mut Scratch,
        plan: &'a mut Plan,
    ) -> Self {
        scratch.placements.clear();
        Self {
            context,
            runs,
            meshes,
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

    /// Adds a piece to the draw call in hand.
    pub(crate) fn write(&mut self, view: usize, entry: Entry) {
        let context = self.context;
        let index = entry.item as usize;
        let item = &context.visible.items[index];
        let piece = &context.visible.pieces[entry.piece as usize];
        self.scratch.paint_rows.clear();
        let painted = paint(context, index, self.blend, &mut self.scratch.paint_rows);
        debug_assert!(
            self.scratch.paint_rows.is_empty() || PaintKinds::RECORDED.has(painted.kind),
            "a paint with a record must be among `PaintKinds::RECORDED`"
        );
        let piece = PaintedPiece::new(context, item, piece, view, &painted);
        if let Paint::Chunk(chunk) = &item.paint {
            return self.write_chunk(chunk, &piece, index, view);
        }
        let Some(address) = self.records_of(&piece, entry.item) else {
            return;
        };

        let first = self.plan.instances.len();
        let siblings = &context.visible.views[view].items;
        let depth = (index - siblings.start + 1) as f32 / (siblings.len() + 1) as f32;
        let cover = self.write_instances(&piece, depth);
        let written = first..self.plan.instances.len();

        self.plan.figures.pixels_shaded += cover.pixels;
        self.plan.figures.items += u64::from(!written.is_empty());
        let group = Group {
            span: Span::Fresh(written.clone()),
            count: written.len(),
            address,
            variant: Variant::new(piece.features | cover.features, &[painted.kind]),
        };
        self.add_group(group, item);
        if let Paint::Shader { shader, .. } = &item.paint
            && !self.plan.shaders.contains(shader)
        {
            self.plan.shaders.push(shader.clone());
        }
        if context.options.explain {
            for instance in written {
                let corners = self.plan.instances[instance].corners();
                self.add_quad(view, item, corners.map(Vec2::from));
            }
        }
    }

    /// The address of the piece's records, which are written unless they just were. There is none
    /// if the item has no area.
    fn records_of(&mut self, piece: &PaintedPiece<'_>, item: u32) -> Option<u32> {
        if !piece.has_records() {
            return Some(0);
        }
        let clipped = piece.piece.clipped;
        if let Some(last) = self.last_records
            && (last.item, last.clipped) == (item, clipped)
        {
            return Some(last.address);
        }
        piece.write_records(&self.scratch.paint_rows, &mut self.scratch.records)?;
        let address = self.add_records();
        self.last_records = Some(WrittenRecords {
            item,
            clipped,
            address,
        });
        Some(address)
    }

    fn write_instances(&mut self, piece: &PaintedPiece<'_>, depth: f32) -> Cover {
        let item = piece.item;
        // Opacity comes after colour matrices, so with any it waits in the header.
        let color = if piece.features.contains(Features::MATRICES) {
            item.color
        } else {
            item.color * item.style.opacity
        };
        let template = Instance {
            depth,
            ..piece.painted.instance(color, piece.features)
        };
        let instances = &mut self.plan.instances;
        if let Paint::Coverage(path, outline) = &item.paint {
            let mesh = self.meshes.mesh(path, *outline, &item.to_view);
            geometry::triangles(mesh, piece, template, instances)
        } else if piece.features.contains(Features::GENERAL) {
            geometry::slanted(piece, template, instances)
        } else {
            geometry::upright(piece, template, instances)
        }
    }

    /// Adds to the figures a piece that the clear has drawn.
    pub(crate) fn count(&mut self, view: usize, entry: Entry) {
        let visible = self.context.visible;
        let pixels = visible.pieces[entry.piece as usize].pixels;
        self.plan.figures.items += 1;
        self.plan.figures.pixels_shaded += area(&pixels);
        if self.context.options.explain {
            self.plan.quads.push(Quad {
                draw: None,
                layer: visible.items[entry.item as usize].layer,
                view,
                corners: geometry::around(edges(pixels.into()).into()),
            });
        }
    }

    /// Writes where a chunk is, and its instances unless they are on the GPU already.
    fn write_chunk(
        &mut self,
        chunk: &ChunkPaint,
        piece: &PaintedPiece<'_>,
        item: usize,
        view: usize,
    ) {
        let placement = placement::of_chunk(chunk, piece);
        self.scratch.paint_rows.clear();
        placement.push_to(&mut self.scratch.paint_rows);
        piece.write_records(&self.scratch.paint_rows, &mut self.scratch.records);
        let address = self.add_or_find_placement();
        self.last_records = None;

        let (sprites, images) = (&*chunk.sprites, self.context.images);
        let (span, mut variant) = match self.runs.get(sprites, images.epoch()) {
            Some(run) => (Span::Run(run.id), run.variant),
            None => {
                let (instances, patches) = (&mut self.plan.instances, images.patches_of(item));
                let first = instances.len();
                let variant = self.scratch.sprites.write(sprites, patches, instances);
                (Span::Fresh(first..instances.len()), variant)
            }
        };
        variant.features |= piece.features;
        let group = Group {
            span,
            count: sprites.quads.len(),
            address,
            variant,
        };
        self.add_group(group, piece.item);
        self.count_sprites(chunk, &placement, piece.item, view);
    }

    fn add_or_find_placement(&mut self) -> u32 {
        let Scratch {
            records,
            placements,
            ..
        } = &*self.scratch;
        let window = &self.plan.rows[self.first_row as usize..];
        let mut recent = placements.iter().rev().take(PLACEMENTS_TO_COMPARE);
        if let Some(&address) = recent.find(|&&at| window[at as usize..].starts_with(records)) {
            return address;
        }
        let address = self.add_records();
        self.scratch.placements.push(address);
        address
    }

    fn count_sprites(
        &mut self,
        chunk: &ChunkPaint,
        placement: &Placement,
        item: &Item,
        view: usize,
    ) {
        let (mut items, mut pixels) = (0, 0.0);
        placement::for_each_shaded(&chunk.sprites, placement, |edges| {
            let size = edges.zwzw() - edges;
            let area = size.x * size.y;
            items += u64::from(area > 0.0);
            pixels += f64::from(area);
        });
        self.plan.figures.items += items;
        self.plan.figures.pixels_shaded += pixels as u64;
        if self.context.options.explain {
            placement::for_each_shaded(&chunk.sprites, placement, |edges| {
                self.add_quad(view, item, geometry::around(edges));
            });
        }
    }

    fn add_quad(&mut self, view: usize, item: &Item, on_page: [Vec2; 4]) {
        let to_page = grid::offset(self.context.targets.place_of(view).offset).as_vec2();
        self.plan.quads.push(Quad {
            draw: self.plan.draws.len().checked_sub(1),
            layer: item.layer,
            view,
            corners: on_page.map(|corner| corner - to_page),
        });
    }

    /// Adds the records in the scratch to the constants, and ends the draw call if its window
    /// cannot reach that far.
    fn add_records(&mut self) -> u32 {
        let rows = &mut self.plan.rows;
        if let Some((window, alignment)) = self.context.options.constants_window
            && (rows.len() + self.scratch.records.len()) as u32 > self.first_row + window
        {
            self.first_row = (rows.len() as u32).next_multiple_of(alignment);
            rows.push_copies(Row::default(), self.first_row as usize - rows.len());
            self.is_open = false;
            self.scratch.placements.clear();
        }
        let address = rows.len() as u32 - self.first_row;
        rows.extend_from_slice(&self.scratch.records);
        address
    }

    fn add_group(&mut self, group: Group, item: &Item) {
        if group.count == 0 {
            return;
        }
        if !self.is_open {
            self.open_draw(item);
        }
        let plan = &mut *self.plan;
        let Some(draw) = plan.draws.last_mut() else {
            return;
        };
        match (plan.spans[draw.spans.clone()].last_mut(), group.span) {
            (Some(Span::Fresh(last)), Span::Fresh(next)) => last.end = next.end,
            (_, span) => plan.spans.push(span),
        }
        plan.addresses.push_copies(group.address, group.count);
        let variant = draw.variant() | group.variant;
        draw.features = variant.features;
        draw.paints = variant.paints;
        draw.spans.end = plan.spans.len();
        draw.instances.end = plan.addresses.len() as u32;
    }

    fn open_draw(&mut self, item: &Item) {
        let first_instance = self.plan.addresses.len() as u32;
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
