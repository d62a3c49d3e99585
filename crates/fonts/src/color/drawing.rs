//! A COLR glyph as a flat list of steps, in ems.
//!
//! skrifa walks the glyph's graph of paints. Recording that walk resolves transforms, outlines and
//! colours, measures the glyph, and finds any damage before a pixel is touched.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DAffine2, dvec2};
use plyfold_tree::lyon::math::Point;
use plyfold_tree::lyon::path::Event;
use skrifa::GlyphId;
use skrifa::font::glyph::color::{Brush, Color, ColorGlyph, CompositeMode, PaintSink};
use skrifa::raw::types::{BoundingBox, Matrix};
use tiny_skia::{BlendMode, PathBuilder};

use super::frame::REACH;
use super::ink::Ink;
use crate::outline::Outlines;

/// The most steps, segments and stops that a drawing may have, together.
const MOST_PARTS: usize = 1 << 18;

pub(super) struct Drawing {
    /// Clips and layers nest properly.
    pub(super) steps: Vec<Step>,
    /// The box around all that is filled under a clip. A fill under none only colours other fills.
    pub(super) bounds: Bounds,
}

pub(super) enum Step {
    /// Narrows the clip to an outline, or to nothing.
    PushClip(Option<tiny_skia::Path>),
    PopClip,
    /// Paints all that is within the clip.
    Fill {
        ink: Ink,
        to_ink: DAffine2,
    },
    PushLayer,
    /// Blends the top layer into the one below.
    PopLayer(BlendMode),
}

impl Drawing {
    /// There is none if the glyph is damaged or too complex.
    pub(super) fn record(glyph: &ColorGlyph<'_>, outlines: &Outlines) -> Option<Self> {
        let font = outlines.font();
        let em = f64::from(font.units_per_em());
        let mut recorder = Recorder {
            outlines,
            palette: font.palettes().get(0).map_or(&[], |it| it.colors()),
            to_units: DAffine2::from_scale(dvec2(em, -em)),
            transforms: Vec::new(),
            clips: Vec::new(),
            parts: 0,
            drawing: Some(Self {
                steps: Vec::new(),
                bounds: Bounds::EMPTY,
            }),
        };
        glyph.paint(&mut recorder).ok()?;
        recorder.drawing
    }
}

struct Recorder<'a> {
    outlines: &'a Outlines,
    palette: &'a [Color],
    /// From ems, y down, to the font's units, y up.
    to_units: DAffine2,
    /// From the units of each open transform to ems.
    transforms: Vec<DAffine2>,
    /// The box around each open clip.
    clips: Vec<Bounds>,
    parts: usize,
    /// It is dropped at the first fault. The walk cannot be stopped, but it costs little from then.
    drawing: Option<Drawing>,
}

impl Recorder<'_> {
    fn transform(&self) -> DAffine2 {
        let open = self.transforms.last().copied();
        open.unwrap_or_else(|| self.to_units.inverse())
    }

    /// Adds the step that `make` gives. If it gives none, the glyph is damaged.
    fn record(&mut self, make: impl FnOnce(&mut Self) -> Option<Step>) {
        if self.drawing.is_none() {
            return;
        }
        self.parts += 1;
        match (make(self), &mut self.drawing) {
            (Some(step), Some(drawing)) if self.parts <= MOST_PARTS => drawing.steps.push(step),
            _ => self.drawing = None,
        }
    }

    fn clip_to(&mut self, outline: PathBuilder) -> Option<Step> {
        self.parts += outline.len();
        let outline = outline.finish();
        let own = outline.as_ref().map_or(Bounds::EMPTY, bounds_of);
        let outer = self.clips.last().copied().unwrap_or(REACH);
        self.clips.push(own.intersection(outer));
        (own.is_empty() || REACH.contains(own)).then_some(Step::PushClip(outline))
    }
}

impl PaintSink for Recorder<'_> {
    fn push_transform(&mut self, matrix: Matrix<f32>) {
        let columns = [
            matrix.xx, matrix.yx, matrix.xy, matrix.yy, matrix.dx, matrix.dy,
        ];
        let inner = DAffine2::from_cols_array(&columns.map(f64::from));
        self.transforms.push(self.transform() * inner);
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.record(|this| {
            let outline = this.outlines.plain(glyph)?;
            this.clip_to(traced(&outline, this.transform() * this.to_units))
        });
    }

    fn push_clip_box(&mut self, clip: BoundingBox<f32>) {
        self.record(|this| {
            let corner = |x: f32, y: f32| {
                let corner = dvec2(x.into(), y.into());
                this.transform().transform_point2(corner).as_vec2()
            };
            let first = corner(clip.x_min, clip.y_min);
            let mut outline = PathBuilder::new();
            outline.move_to(first.x, first.y);
            for (x, y) in [
                (clip.x_max, clip.y_min),
                (clip.x_max, clip.y_max),
                (clip.x_min, clip.y_max),
            ] {
                let next = corner(x, y);
                outline.line_to(next.x, next.y);
            }
            outline.close();
            this.clip_to(outline)
        });
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
        self.record(|_| Some(Step::PopClip));
    }

    fn fill(&mut self, brush: Brush<'_>) {
        if let (Some(drawing), Some(&clip)) = (&mut self.drawing, self.clips.last())
            && !clip.is_empty()
        {
            drawing.bounds = drawing.bounds.union(clip);
        }
        self.record(|this| {
            let ink = Ink::new(&brush, this.palette)?;
            this.parts += ink.stop_count();
            let to_ink = this.transform().inverse();
            Some(Step::Fill { ink, to_ink })
        });
    }

    fn push_layer(&mut self, _: CompositeMode) {
        self.record(|_| Some(Step::PushLayer));
    }

    fn pop_layer_with_mode(&mut self, mode: CompositeMode) {
        self.record(|_| Some(Step::PopLayer(blend_mode(mode))));
    }
}

pub(super) fn bounds_of(outline: &tiny_skia::Path) -> Bounds {
    let rect = outline.bounds();
    Bounds {
        min: dvec2(rect.left().into(), rect.top().into()),
        max: dvec2(rect.right().into(), rect.bottom().into()),
    }
}

fn traced(outline: &plyfold_tree::Path, transform: DAffine2) -> PathBuilder {
    let place = |at: Point| {
        transform
            .transform_point2(dvec2(at.x.into(), at.y.into()))
            .as_vec2()
    };
    let mut builder = PathBuilder::new();
    for event in outline.events() {
        let to = place(event.to());
        match event {
            Event::Begin { .. } => builder.move_to(to.x, to.y),
            Event::Line { .. } => builder.line_to(to.x, to.y),
            Event::Quadratic { ctrl, .. } => {
                let control = place(ctrl);
                builder.quad_to(control.x, control.y, to.x, to.y);
            }
            Event::Cubic { ctrl1, ctrl2, .. } => {
                let (first, second) = (place(ctrl1), place(ctrl2));
                builder.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
            }
            Event::End { .. } => builder.close(),
        }
    }
    builder
}

fn blend_mode(mode: CompositeMode) -> BlendMode {
    match mode {
        CompositeMode::Src => BlendMode::Source,
        CompositeMode::Dest => BlendMode::Destination,
        CompositeMode::SrcOver => BlendMode::SourceOver,
        CompositeMode::DestOver => BlendMode::DestinationOver,
        CompositeMode::SrcIn => BlendMode::SourceIn,
        CompositeMode::DestIn => BlendMode::DestinationIn,
        CompositeMode::SrcOut => BlendMode::SourceOut,
        CompositeMode::DestOut => BlendMode::DestinationOut,
        CompositeMode::SrcAtop => BlendMode::SourceAtop,
        CompositeMode::DestAtop => BlendMode::DestinationAtop,
        CompositeMode::Xor => BlendMode::Xor,
        CompositeMode::Plus => BlendMode::Plus,
        CompositeMode::Screen => BlendMode::Screen,
        CompositeMode::Overlay => BlendMode::Overlay,
        CompositeMode::Darken => BlendMode::Darken,
        CompositeMode::Lighten => BlendMode::Lighten,
        CompositeMode::ColorDodge => BlendMode::ColorDodge,
        CompositeMode::ColorBurn => BlendMode::ColorBurn,
        CompositeMode::HardLight => BlendMode::HardLight,
        CompositeMode::SoftLight => BlendMode::SoftLight,
        CompositeMode::Difference => BlendMode::Difference,
        CompositeMode::Exclusion => BlendMode::Exclusion,
        CompositeMode::Multiply => BlendMode::Multiply,
        CompositeMode::HslHue => BlendMode::Hue,
        CompositeMode::HslSaturation => BlendMode::Saturation,
        CompositeMode::HslColor => BlendMode::Color,
        CompositeMode::HslLuminosity => BlendMode::Luminosity,
        // OpenType has an unknown mode clear as well.
        _ => BlendMode::Clear,
    }
}
