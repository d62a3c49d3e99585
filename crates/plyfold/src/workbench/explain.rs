//! Puts an [`Explanation`] together from the notes that the stages took of a frame.

use plyfold_batch::{Draw, PaintKind, RenderPass};
use plyfold_cull::{CullCause, Culled, Direct, DirectReason, Item, Paint, View, ViewKind, Visible};
use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, Tree};

use super::explanation::{
    ExplainedDirect, ExplainedDraw, ExplainedLayer, ExplainedView, Explanation, SharedView,
};
use super::names::name;
use super::{advice, costs, reasons};
use crate::{Compositor, Error, Report};

impl Compositor {
    /// Draws as [`render`](Self::render) does, and says what that took and why.
    ///
    /// ```
    /// use plyfold::{Color, Compositor, Layer, Options, PixelSize, Tree, rect};
    ///
    /// let mut tree = Tree::new();
    /// for name in ["page", "cover"] {
    ///     tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 100.0, 100.0)).with_name(name))?;
    /// }
    /// let explanation = Compositor::new(Options::default())?.explain(&tree, PixelSize::new(100, 100))?;
    /// assert_eq!(explanation.culled[0].layer, "page");
    /// assert_eq!(explanation.culled[0].hidden_by, ["cover"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&mut self, tree: &Tree, size: PixelSize) -> Result<Explanation, Error> {
        self.workbench.is_explaining = true;
        let drawn = self.render(tree, size);
        self.workbench.is_explaining = false;
        Ok(self.explain_last_frame(tree, drawn?))
    }

    /// Explains the frame of `tree` that gave `report`. The workbench must have taken notes of it.
    pub(crate) fn explain_last_frame(&self, tree: &Tree, report: Report) -> Explanation {
        puffin::profile_scope!("explain");
        if report.damaged_pixels == 0 {
            return Explanation {
                report,
                ..Explanation::default()
            };
        }
        let (forest, visible) = (&Forest::new(tree), self.culler.visible());
        let (plan, shadings) = (self.batcher.last_plan(), self.batcher.shadings());

        let views = visible.views.iter();
        let mut views: Vec<_> = views.map(|it| ExplainedView::new(forest, it)).collect();
        let mut draws = Vec::with_capacity(plan.draws.len());
        for (number, pass) in plan.render_passes.iter().enumerate() {
            let own = plan.draws[pass.draws.clone()].iter();
            draws.extend(own.map(|draw| ExplainedDraw::new(forest, number, pass, draw)));
        }
        let mut cleared = Vec::new();
        for shading in shadings {
            views[shading.view].pixels += shading.pixels;
            match shading.draw {
                Some(draw) => draws[draw].pixels += shading.pixels,
                None => cleared.push(name(forest, shading.layer)),
            }
        }
        cleared.dedup();

        let copied = report
            .pixels_shaded
            .saturating_sub(plan.figures.pixels_shaded);
        let (direct, culled) = (visible.direct.iter(), visible.culled.iter());
        let skipping = advice::layers_that_skip_texels(forest, visible).into_iter();
        Explanation {
            report,
            costs: costs::of_layers(forest, shadings, copied),
            passes: costs::of_passes(forest, visible, plan, shadings),
            views,
            direct: direct.map(|it| ExplainedDirect::new(forest, it)).collect(),
            draws,
            cleared,
            culled: culled.map(|it| ExplainedLayer::new(forest, it)).collect(),
            want_mipmaps: skipping.map(|layer| name(forest, layer)).collect(),
            chunked: visible.chunked.clone(),
            shared_views: shared_views(visible),
        }
    }
}

fn shared_views(visible: &Visible) -> Vec<SharedView> {
    let shared = |item: &Item| match item.paint {
        Paint::View(id) | Paint::ViewAlpha(id) => {
            let view = visible.view(id);
            let is_backdrop = matches!(view.kind, ViewKind::Backdrop(_));
            (view.layer != item.layer && !is_backdrop).then_some(SharedView {
                reader: item.layer,
                view: id.index(),
            })
        }
        _ => None,
    };
    visible.items.iter().filter_map(shared).collect()
}

impl ExplainedView {
    fn new(forest: &Forest<'_>, view: &View) -> Self {
        Self {
            layer: name(forest, view.layer),
            id: view.layer,
            size: view.rect.size().to_u32().to_array(),
            kept: view.kind == ViewKind::Kept,
            reason: reasons::why_view(view.reason),
            pixels: 0,
            outlives_frame: view.slot.is_some(),
        }
    }
}

impl ExplainedDirect {
    fn new(forest: &Forest<'_>, direct: &Direct) -> Self {
        Self {
            layer: name(forest, direct.layer),
            id: direct.layer,
            reason: reasons::why_direct(direct.reason),
            is_about_keeping: matches!(direct.reason, DirectReason::NotKept(_)),
        }
    }
}

impl ExplainedDraw {
    fn new(forest: &Forest<'_>, render_pass: usize, pass: &RenderPass, draw: &Draw) -> Self {
        let features = draw.features.iter_names();
        let features = features.map(|(name, _)| name.to_lowercase());
        let paints = draw.paints.iter().map(PaintKind::name);
        Self {
            render_pass,
            target: reasons::target(pass),
            blend: reasons::blend(draw.blend),
            instances: draw.instances.len(),
            pixels: 0,
            features: features.chain(paints).collect(),
            layer: name(forest, draw.layer),
            id: draw.layer,
            reason: reasons::why_draw(draw.reason),
        }
    }
}

impl ExplainedLayer {
    fn new(forest: &Forest<'_>, culled: &Culled) -> Self {
        let hiders = match &culled.cause {
            CullCause::Hidden(hiders) | CullCause::HiddenInDamage(hiders) => &hiders[..],
            _ => &[],
        };
        Self {
            layer: name(forest, culled.layer),
            id: culled.layer,
            content_only: culled.content_only,
            reason: reasons::why_culled(&culled.cause),
            hidden_by: hiders.iter().map(|&hider| name(forest, hider)).collect(),
        }
    }
}
