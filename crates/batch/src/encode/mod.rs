//! Writes instances and their records, in the layout that `shaders/item.wgsl` describes.

mod geometry;
mod paint;
mod record;

use plyfold_cull::grid::{self, nearest_whole};
use plyfold_cull::{Item, Paint, Piece, Visible};
use plyfold_geometry::glam::{DVec2, Vec2, Vec4};
use plyfold_geometry::{Bounds, Homography, PixelRect, area};
use plyfold_shaders::Features;
use plyfold_tree::Forest;

pub(crate) use self::paint::run_instance;
use self::paint::{Painted, paint};
use self::record::Record;
use crate::images::Images;
use crate::meshes::Meshes;
use crate::passes::Entry;
use crate::runs::Runs;
use crate::targets::Targets;
use crate::{BatchOptions, Bindings, Blend, Draw, DrawReason, Instance, Plan, Quad, Span};

pub(crate) struct Context<'a> {
    pub(crate) forest: &'a Forest<'a>,
    pub(crate) visible: &'a Visible,
    pub(crate) images: &'a Images,
    pub(crate) runs: &'a Runs,
    pub(crate) targets: &'a Targets,
    pub(crate) options: &'a BatchOptions,
}

type Row = [u32; 4];

#[derive(Default)]
pub(crate) struct Scratch {
    paint_rows: Vec<Row>,
    record: Vec<Row>,
}

pub(crate) struct Encoder<'a> {
    context: &'a Context<'a>,
    meshes: &'a mut Meshes,
    scratch: &'a mut Scratch,
    pub(crate) plan: &'a mut Plan,
    /// The draw call in hand; it joins the plan with its first instance.
    blend: Blend,
    bindings: Bindings,
    is_open: bool,
    first_draw_of_pass: usize,
    first_row: u32,
    /// The record that was written last: its item, whether it has the clips, and its address.
    last_record: Option<(u32, bool, u32)>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        meshes: &'a mut Meshes,
        scratch: &'a mut Scratch,
        plan: &'a mut Plan,
    ) -> Self {
        let (blend, bindings) = (Blend::Over, Bindings::default());
        Self {
            context,
            meshes,
            scratch,
            plan,
            blend,
            bindings,
            is_open: false,
            first_draw_of_pass: 0,
            first_row: 0,
            last_record: None,
        }
    }

    pub(crate) fn begin_draw(
        &mut self,
        blend: Blend,
        bindings: Bindings,
        first_draw_of_pass: usize,
    ) {
        (self.blend, self.bindings, self.first_draw_of_pass) =
            (blend, bindings, first_draw_of_pass);
        (self.is_open, self.last_record) = (false, None);
    }

    pub(crate) fn write(&mut self, view: usize, entry: Entry) {
        let Context {
            visible, targets, ..
        } = self.context;
        let (item, piece) = (
            &visible.items[entry.item as usize],
            &visible.pieces[entry.piece as usize],
        );
        let (items, offset) = (&visible.views[view].items, targets.place_of(view).offset);
        if let Paint::Run { .. } = item.paint {
            return self.write_run(item, piece, view);
        }

        self.scratch.paint_rows.clear();
        let painted = paint(
            self.context,
            entry.item as usize,
            self.blend,
            &mut self.scratch.paint_rows,
        );
        let record = Record::new(self.context, item, piece, view, &painted);
        let features = record.features;
        let address = match self.last_record {
            _ if !features.intersects(Features::RECORDED) => 0,
            Some((item, clipped, address)) if (item, clipped) == (entry.item, piece.clipped) => {
                address
            }
            _ => {
                if record
                    .write(&self.scratch.paint_rows, &mut self.scratch.record)
                    .is_none()
                {
                    return;
                }
                let address = self.add_record();
                self.last_record = Some((entry.item, piece.clipped, address));
                address
            }
        };

        let depth = (entry.item as usize - items.start + 1) as f32 / (items.len() + 1) as f32;
        let opacity = if features.contains(Features::MATRICES) {
            1.0
        } else {
            item.style.opacity
        };
        let template = Instance {
            depth,
            ..painted.instance(item.color * opacity, features)
        };
        let first = self.plan.instances.len();
        let instances = &mut self.plan.instances;
        let (more_features, pixels) = match &item.paint {
            Paint::Coverage(path, outline) => {
                let mesh = self.meshes.mesh(path, *outline, &item.to_view);
                (
                    Features::empty(),
                    geometry::triangles(mesh, &record, piece.pixels, template, instances),
                )
            }
            _ if features.contains(Features::GENERAL) => (
                Features::empty(),
                geometry::quads(&record, piece, template, instances),
            ),
            _ => (
                geometry::rect(item, piece.pixels, offset, &painted, template, instances),
                area(&piece.pixels),
            ),
        };
        let count = self.plan.instances.len() - first;
        self.plan.figures.pixels_shaded += pixels;
        self.plan.figures.items += u64::from(count > 0);
        self.add_span(
            Span::Fresh(first..first + count),
            count,
            address,
            features | more_features,
            item,
        );
        if let Paint::Shader(shader) = &item.paint {
            self.plan
                .shaders
                .extend((!self.plan.shaders.contains(shader)).then(|| shader.clone()));
        }
        if self.context.options.explain {
            (first..first + count).for_each(|index| {
                self.add_quad(
                    view,
                    item,
                    geometry::corners_of(&self.plan.instances[index]),
                )
            });
        }
    }

    /// Adds to the figures a piece that the clear has drawn.
    pub(crate) fn count(&mut self, view: usize, entry: Entry) {
        let visible = self.context.visible;
        let (layer, pixels) = (
            visible.items[entry.item as usize].layer,
            visible.pieces[entry.piece as usize].pixels,
        );
        self.plan.figures.items += 1;
        self.plan.figures.pixels_shaded += area(&pixels);
        if self.context.options.explain {
            let corners = geometry::around(corners(pixels.into()).into());
            self.plan.quads.push(Quad {
                draw: None,
                layer,
                view,
                corners,
            });
        }
    }

    fn write_run(&mut self, item: &Item, piece: &Piece, view: usize) {
        let offset = self.context.targets.place_of(view).offset;
        let Some(run) = self.context.runs.get(item.layer) else {
            return;
        };
        let (Some(id), Some((scale, corner))) = (run.id, item.to_view.to_scale_and_offset()) else {
            return;
        };
        let (corner, limit) = (
            corner + grid::offset(offset),
            corners(piece.pixels.translate(offset).into()),
        );
        self.scratch.record.clear();
        self.scratch
            .record
            .extend([floats(pair(scale, corner)), floats(limit)]);
        let address = self.add_record();
        self.last_record = None;

        let (scale, corner) = (
            Vec4::from(pair(scale, scale)),
            Vec4::from(pair(corner, corner)),
        );
        let (items, pixels) = geometry::placed_area(&run.outlines, scale, corner, limit.into());
        self.plan.figures.items += items;
        self.plan.figures.pixels_shaded += pixels;
        let off_grid = if item.to_view.keeps_grid() {
            Features::empty()
        } else {
            Features::OUTLINE | Features::FILTERED
        };
        self.add_span(
            Span::Run(id),
            run.outlines.len(),
            address,
            run.features | off_grid,
            item,
        );
        if self.context.options.explain {
            for &outline in &run.outlines {
                self.add_quad(
                    view,
                    item,
                    geometry::around(
                        geometry::placed(outline, scale, corner, limit.into()).as_vec4(),
                    ),
                );
            }
        }
    }

    fn add_quad(&mut self, view: usize, item: &Item, on_page: [Vec2; 4]) {
        let offset = grid::offset(self.context.targets.place_of(view).offset).as_vec2();
        let (draw, corners) = (
            self.plan.draws.len().checked_sub(1),
            on_page.map(|at| at - offset),
        );
        self.plan.quads.push(Quad {
            draw,
            layer: item.layer,
            view,
            corners,
        });
    }

    /// Adds the record in the scratch to the constants, and ends the draw call if its window cannot
    /// reach that far.
    fn add_record(&mut self) -> u32 {
        let rows = &mut self.plan.rows;
        if let Some((window, alignment)) = self.context.options.constants_window
            && (rows.len() + self.scratch.record.len()) as u32 > self.first_row + window
        {
            self.first_row = (rows.len() as u32).next_multiple_of(alignment);
            rows.push_copies(Row::default(), self.first_row as usize - rows.len());
            self.is_open = false;
        }
        let address = rows.len() as u32 - self.first_row;
        rows.extend_from_slice(&self.scratch.record);
        address
    }

    fn add_span(
        &mut self,
        span: Span,
        count: usize,
        address: u32,
        features: Features,
        item: &Item,
    ) {
        if count == 0 {
            return;
        }
        if !std::mem::replace(&mut self.is_open, true) {
            self.open_draw(item);
        }
        let Plan {
            draws,
            spans,
            records,
            ..
        } = &mut *self.plan;
        let Some(draw) = draws.last_mut() else { return };
        match (spans[draw.spans.clone()].last_mut(), span) {
            (Some(Span::Fresh(last)), Span::Fresh(next)) => last.end = next.end,
            (_, span) => spans.push(span),
        }
        records.push_copies(address, count);
        draw.features |= features;
        (draw.spans.end, draw.instances.end) = (spans.len(), records.len() as u32);
    }

    fn open_draw(&mut self, item: &Item) {
        let reason = match self.plan.draws[self.first_draw_of_pass..].last() {
            None => DrawReason::NewTarget,
            Some(last) if last.blend != self.blend => DrawReason::BlendState,
            Some(last)
                if last
                    .bindings
                    .shader
                    .zip(self.bindings.shader)
                    .is_some_and(|(a, b)| a != b) =>
            {
                DrawReason::Shader
            }
            Some(last) if !last.bindings.agree_with(&self.bindings) => DrawReason::Texture,
            Some(last) if last.first_row != self.first_row => DrawReason::ConstantsFull,
            Some(_) => DrawReason::NotBatched,
        };
        let (first_instance, first_span) = (self.plan.records.len() as u32, self.plan.spans.len());
        self.plan.draws.push(Draw {
            blend: self.blend,
            bindings: self.bindings,
            features: Features::empty(),
            instances: first_instance..first_instance,
            spans: first_span..first_span,
            first_row: self.first_row,
            reason,
            layer: item.layer,
        });
    }
}

impl Painted {
    fn instance(&self, color: Vec4, features: Features) -> Instance {
        Instance {
            texels: edges(self.texels.cast_unit()).map(|edge| edge as u16),
            color: (color * 65535.0 + 0.5)
                .to_array()
                .map(|channel| channel as u16),
            features_and_page: features.bits() | self.page << 24,
            ..Instance::default()
        }
    }
}

fn pair(first: DVec2, second: DVec2) -> [f32; 4] {
    [
        first.x as f32,
        first.y as f32,
        second.x as f32,
        second.y as f32,
    ]
}

fn corners(bounds: Bounds) -> [f32; 4] {
    pair(bounds.min, bounds.max)
}

fn edges(rect: PixelRect) -> [i16; 4] {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| edge as i16)
}

fn floats(values: [f32; 4]) -> Row {
    values.map(f32::to_bits)
}

fn signed_pair([x, y]: [i32; 2]) -> u32 {
    u32::from(x as u16) | u32::from(y as u16) << 16
}

/// Whether positions that are pixel centres stay texel centres under `map`, give or take rounding.
fn nearly_keeps_grid(map: &Homography) -> bool {
    map.to_scale_and_offset().is_some_and(|(scale, offset)| {
        scale == DVec2::ONE && (offset - nearest_whole(offset)).abs().max_element() < 1e-4
    })
}
