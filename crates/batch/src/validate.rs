//! What must hold of every plan. Debug builds check each one.
//!
//! A GPU draws most bad plans without complaint, and the wrong pixels may show only on another
//! driver or frames later. This finds the fault where it is made. It allocates nothing, so that
//! tests can count a frame's allocations.

use std::ops::Range;

use plyfold_geometry::PixelSize;
use plyfold_shaders::{Features, PaintKind, PaintKinds};

use crate::{
    AtlasId, BatchOptions, Draw, Instance, Pages, Plan, RecordsId, RenderPass, Shape, Span,
    Surface, TexelFormat,
};

/// The rule that a plan breaks.
type Broken = &'static str;

fn require(holds: bool, rule: Broken) -> Result<(), Broken> {
    if holds { Ok(()) } else { Err(rule) }
}

pub(crate) fn check(plan: &Plan, output: PixelSize, options: &BatchOptions) -> Result<(), Broken> {
    let checker = Checker {
        plan,
        output,
        options,
    };
    checker.check_ranges()?;
    checker.check_uploads()?;
    for pass in &plan.render_passes {
        checker.check_pass(pass)?;
    }
    Ok(())
}

struct Checker<'a> {
    plan: &'a Plan,
    output: PixelSize,
    options: &'a BatchOptions,
}

impl Checker<'_> {
    fn check_ranges(&self) -> Result<(), Broken> {
        let plan = self.plan;
        let draws = plan.render_passes.iter().map(|pass| pass.draws.clone());
        require(
            is_partition(draws, plan.draws.len()),
            "each draw call is in one render pass, in order",
        )?;
        let spans = plan.draws.iter().map(|draw| draw.spans.clone());
        require(
            is_partition(spans, plan.spans.len()),
            "each span is in one draw call, in order",
        )?;
        require(
            is_partition(
                plan.draws.iter().map(instances_of),
                plan.spans.iter().map(Span::count).sum(),
            ),
            "each instance is in one draw call, in order",
        )?;
        require(
            is_partition(fresh_ranges(&plan.spans), plan.instances.len()),
            "each new instance is in one span, in order",
        )?;
        let mut neighbours = plan.records.items.array_windows();
        require(
            neighbours.all(|[first, next]| first.rows.end <= next.rows.start),
            "the records of items follow each other",
        )
    }

    fn check_uploads(&self) -> Result<(), Broken> {
        for upload in &self.plan.uploads {
            let pages = self.atlas(Some(upload.atlas));
            let pages = pages.ok_or("an upload goes to an atlas that has pages")?;
            let unit = pages.format.unit_size();
            let end = upload.location.rect.scale(unit.width, unit.height).max;
            require(
                upload.location.page < pages.count && fits([end.x, end.y], pages.size),
                "an upload lies on a page of its atlas",
            )?;
        }
        Ok(())
    }

    fn check_pass(&self, pass: &RenderPass) -> Result<(), Broken> {
        let target = self.surface(pass.surface);
        require(
            pass.page < target.count,
            "a render pass draws on a page that exists",
        )?;
        require(
            pass.clear.is_some() || !pass.draws.is_empty(),
            "a render pass clears or draws",
        )?;
        for draw in &self.plan.draws[pass.draws.clone()] {
            require(
                draw.bindings.views != Some(pass.surface),
                "no draw call reads the texture that it draws into",
            )?;
            self.check_draw(draw)?;
            for span in &self.plan.spans[draw.spans.clone()] {
                match span {
                    Span::Fresh(range) => self.plan.instances[range.clone()]
                        .iter()
                        .try_for_each(|it| self.check_instance(it, draw, target.size))?,
                    Span::Run { records, .. } => self.check_records(*records, draw)?,
                }
            }
        }
        Ok(())
    }

    fn check_draw(&self, draw: &Draw) -> Result<(), Broken> {
        require(!draw.instances.is_empty(), "a draw call has instances")?;
        let is_listed = |id| self.plan.shaders.iter().any(|shader| shader.id() == id);
        require(
            !draw.paints.has(PaintKind::Custom) || draw.bindings.shader.is_some_and(is_listed),
            "a draw call that runs the caller's WGSL names a shader of the plan",
        )?;

        let (_, alignment) = self.constants_window();
        require(
            draw.first_row.is_multiple_of(alignment),
            "a window of constants is aligned",
        )
    }

    /// Its length and its alignment, in rows.
    fn constants_window(&self) -> (u32, u32) {
        self.options.constants_window.unwrap_or((u32::MAX, 1))
    }

    fn check_records(&self, id: RecordsId, draw: &Draw) -> Result<(), Broken> {
        let records = self.plan.records.get(id);
        let rows = &records.ok_or("the records that are named exist")?.rows;
        let (window, _) = self.constants_window();
        require(
            draw.first_row <= rows.start && rows.end - draw.first_row <= window,
            "records lie within their draw call's window of constants",
        )
    }

    fn check_instance(
        &self,
        instance: &Instance,
        draw: &Draw,
        target: PixelSize,
    ) -> Result<(), Broken> {
        let Instance {
            features, paint, ..
        } = *instance;
        require(
            draw.features.contains(features)
                && (paint == PaintKind::Color || draw.paints.has(paint)),
            "a draw call's shader can draw each of its instances",
        )?;
        require(
            has_fitting_shape(instance),
            "an instance has the shape that its features and its paint call for",
        )?;
        match instance.records {
            Some(records) => self.check_records(records, draw)?,
            None => require(
                !features.intersects(Features::RECORDED | Features::PLACED)
                    && !PaintKinds::RECORDED.has(paint),
                "an instance whose shader reads records has some",
            )?,
        }

        // A slanted quad's corners are cut in floating point. A sprite is cut by its window.
        let is_on_page = |[x, y]: [f32; 2]| {
            x.min(y) > -0.01 && fits([x.round() as u32, y.round() as u32], target)
        };
        require(
            instance
                .shape
                .corners()
                .into_iter()
                .flatten()
                .all(is_on_page),
            "an instance lies on its page",
        )?;
        require(
            !features.intersects(Features::MASK | Features::BLEND) || draw.bindings.views.is_some(),
            "a draw call with masks or backdrops binds views",
        )?;

        let Some(read) = self.pages_read(paint, draw)? else {
            return Ok(());
        };
        let [right, bottom] = instance.texels.max.to_array().map(i32::unsigned_abs);
        require(
            u32::from(instance.page) < read.count && fits([right, bottom], read.size),
            "an instance reads texels of a page that exists",
        )
    }

    /// The pages that a paint reads in this draw call, if it reads any that the plan describes.
    fn pages_read(&self, paint: PaintKind, draw: &Draw) -> Result<Option<Pages>, Broken> {
        let bindings = &draw.bindings;
        let bound = match paint {
            PaintKind::Image
            | PaintKind::Straight
            | PaintKind::Mosaic
            | PaintKind::Component
            | PaintKind::ComponentMosaic => self.atlas(bindings.images),
            PaintKind::Alpha
            | PaintKind::AlphaMosaic
            | PaintKind::Video
            | PaintKind::VideoMosaic => self.atlas(bindings.alphas),
            PaintKind::View | PaintKind::ViewAlpha | PaintKind::Step => {
                bindings.views.map(|surface| self.surface(surface))
            }
            _ => return Ok(None),
        };
        let pages =
            bound.ok_or("a draw call binds the texture that each of its instances reads")?;
        Ok(Some(pages))
    }

    fn atlas(&self, atlas: Option<AtlasId>) -> Option<Pages> {
        let pages = self.plan.atlases.get(atlas?.0 as usize);
        pages.copied().filter(|pages| pages.count > 0)
    }

    fn surface(&self, surface: Surface) -> Pages {
        match surface {
            Surface::Output => Pages {
                format: TexelFormat::Rgba,
                size: self.output,
                count: 1,
            },
            Surface::Pool(pool) => self.plan.pools[pool as usize],
        }
    }
}

/// The vertex shader tells the shape from these, as its bytes do not say.
fn has_fitting_shape(instance: &Instance) -> bool {
    if instance.features.contains(Features::PLACED) {
        matches!(instance.shape, Shape::Placed(_))
    } else if instance.features.contains(Features::GENERAL) {
        matches!(instance.shape, Shape::Slanted(_))
    } else {
        matches!(instance.shape, Shape::Upright(_))
    }
}

fn instances_of(draw: &Draw) -> Range<usize> {
    draw.instances.start as usize..draw.instances.end as usize
}

fn fresh_ranges(spans: &[Span]) -> impl Iterator<Item = Range<usize>> {
    spans.iter().filter_map(|span| match span {
        Span::Fresh(range) => Some(range.clone()),
        Span::Run { .. } => None,
    })
}

/// Whether the ranges follow each other without a gap, from 0 to `length`.
fn is_partition(mut ranges: impl Iterator<Item = Range<usize>>, length: usize) -> bool {
    let next = |end, range: Range<usize>| (range.start == end).then_some(range.end);
    ranges.try_fold(0, next) == Some(length)
}

fn fits([x, y]: [u32; 2], size: PixelSize) -> bool {
    x <= size.width && y <= size.height
}

#[cfg(test)]
mod tests {
    use plyfold_cull::{Culler, Pool};
    use plyfold_geometry::{Color, TexelSize, rect};
    use plyfold_tree::{Filter, Forest, Image, Layer, Tree};

    use super::*;
    use crate::Batcher;

    const OUTPUT: PixelSize = PixelSize::new(64, 64);

    /// The plan of a glyph under a blurred square.
    fn good_plan() -> Plan {
        let mut tree = Tree::new();
        let glyph = Image::from_alpha(TexelSize::new(2, 1), vec![50, 200]).unwrap();
        let glyph = Layer::image(tree.add_image(glyph), rect(0.0, 0.0, 20.0, 20.0));
        let square = Layer::color(Color::BLACK, rect(10.0, 10.0, 30.0, 30.0));
        for layer in [glyph, square.with_filter(Filter::Blur(2.0))] {
            tree.insert(tree.root(), layer).unwrap();
        }
        let (forest, mut batcher) = (Forest::new(&tree), Batcher::new(BatchOptions::default()));
        let mut culler = Culler::default();
        batcher.plan(&forest, culler.cull(&forest, OUTPUT)).unwrap();
        batcher.plan
    }

    #[test]
    fn each_kind_of_fault_is_found() {
        fn last_draw(plan: &mut Plan) -> &mut Draw {
            plan.draws.last_mut().unwrap()
        }
        type Spoil = fn(&mut Plan);
        let faults: [(Spoil, &str); 11] = [
            (|plan| _ = plan.render_passes.pop(), "in one render pass"),
            (
                |plan| last_draw(plan).instances.end += 1,
                "each instance is in",
            ),
            (
                |plan| plan.instances[0].shape = Shape::Placed(Default::default()),
                "has the shape",
            ),
            (
                |plan| plan.instances.iter_mut().for_each(|it| it.records = None),
                "reads records",
            ),
            (|plan| plan.uploads[0].location.page = 9, "an upload lies"),
            (|plan| plan.render_passes[0].page = 9, "draws on a page"),
            (
                |plan| last_draw(plan).bindings.views = Some(Surface::Output),
                "that it draws into",
            ),
            (
                |plan| plan.draws.iter_mut().for_each(|draw| draw.first_row = 999),
                "window of constants",
            ),
            (
                |plan| last_draw(plan).paints = Default::default(),
                "can draw each",
            ),
            (
                |plan| last_draw(plan).bindings.alphas = None,
                "binds the texture",
            ),
            (
                |plan| plan.pools[Pool::Even as usize].size.width = 1,
                "lies on its page",
            ),
        ];
        let options = BatchOptions::default();
        assert_eq!(check(&good_plan(), OUTPUT, &options), Ok(()));
        for (spoil, rule) in faults {
            let mut plan = good_plan();
            spoil(&mut plan);
            let found = check(&plan, OUTPUT, &options);
            assert!(
                found.is_err_and(|it| it.contains(rule)),
                "{rule}: {found:?}"
            );
        }
    }
}
