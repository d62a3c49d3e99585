//! The frame plan in words: why each view and each draw call exists, and why each culled layer is
//! not drawn.

use plyfold_batch::{Blend, Draw, DrawReason, Operator, PaintKind, RenderPass, Surface};
use plyfold_cull::{
    CullCause, Culled, Direct, DirectReason, NotKept, Pool, View, ViewKind, ViewReason,
};
use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, LayerId, Tree};

use super::advice;
use crate::{Compositor, Error, Report};

/// What a frame did, and why. The sentences are for people, and may be reworded in any release.
///
/// A layer goes by its name, or else by its place: `card/2` is the third child of `card`, counted
/// from the back.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Explanation {
    /// The frame's figures. To explain, the walk looks at more layers and takes longer than it
    /// otherwise would.
    pub report: Report,
    /// The output first.
    pub views: Vec<ExplainedView>,
    /// The layers with an effect or a heavy subtree that have no view.
    pub direct: Vec<ExplainedDirect>,
    /// In the order of execution.
    pub draws: Vec<ExplainedDraw>,
    /// The layers whose opaque colour the clear of the output draws, with no draw call.
    pub cleared: Vec<String>,
    /// Front to back. Layers inside these are not listed.
    pub culled: Vec<ExplainedLayer>,
    /// The image layers that show at less than half their size, and so skip texels.
    /// [`Sampling::Mipmap`](crate::Sampling::Mipmap) would help them.
    pub want_mipmaps: Vec<String>,
}

/// A view of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedView {
    /// The layer that needs it.
    pub layer: String,
    /// Its width and height in pixels.
    pub size: [u32; 2],
    /// Whether an earlier frame drew it.
    pub kept: bool,
    /// Why it is needed.
    pub reason: &'static str,
}

/// A layer of an [`Explanation`] that is drawn without a view.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedDirect {
    /// The layer.
    pub layer: String,
    /// Why it has none.
    pub reason: &'static str,
}

/// A draw call of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedDraw {
    /// The number of its render pass.
    pub render_pass: usize,
    /// What it draws into.
    pub target: String,
    /// How it blends.
    pub blend: &'static str,
    /// How many quads it draws.
    pub instances: usize,
    /// What its shader is compiled for.
    pub features: Vec<String>,
    /// The layer of its first item.
    pub layer: String,
    /// Why the draw call before could not take its items.
    pub reason: &'static str,
}

/// A culled layer of an [`Explanation`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ExplainedLayer {
    /// The layer.
    pub layer: String,
    /// Whether children of it are drawn.
    pub content_only: bool,
    /// Why it is not drawn.
    pub reason: &'static str,
    /// The opaque layers in front of it, if that is why.
    pub hidden_by: Vec<String>,
}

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
        let mut explanation = Explanation {
            report: drawn?,
            ..Explanation::default()
        };
        if explanation.report.damaged_pixels > 0 {
            let (forest, visible, plan) = (
                &Forest::new(tree),
                self.culler.visible(),
                self.batcher.last_plan(),
            );
            explanation.views = visible
                .views
                .iter()
                .map(|view| ExplainedView::new(forest, view))
                .collect();
            explanation.direct = visible
                .direct
                .iter()
                .map(|direct| ExplainedDirect::new(forest, direct))
                .collect();
            explanation.culled = visible
                .culled
                .iter()
                .map(|culled| ExplainedLayer::new(forest, culled))
                .collect();
            let skipping = advice::layers_that_skip_texels(forest, visible).into_iter();
            explanation.want_mipmaps = skipping.map(|layer| name(forest, layer)).collect();
            let cleared = plan.quads.iter().filter(|quad| quad.draw.is_none());
            explanation.cleared = cleared.map(|quad| name(forest, quad.layer)).collect();
            explanation.cleared.dedup();
            for (number, pass) in plan.render_passes.iter().enumerate() {
                let draws = plan.draws[pass.draws.clone()].iter();
                explanation
                    .draws
                    .extend(draws.map(|draw| ExplainedDraw::new(forest, number, pass, draw)));
            }
        }
        Ok(explanation)
    }
}

impl ExplainedView {
    fn new(forest: &Forest<'_>, view: &View) -> Self {
        let reason = match view.reason {
            ViewReason::Output => "it is the output",
            ViewReason::Group => {
                "opacity, a mask, a filter or a blend mode applies to items that may overlap"
            }
            ViewReason::Isolation => "what is inside must not mix with what is behind the layer",
            ViewReason::Rim => "items overlap on the anti-aliased edge of a clip",
            ViewReason::DeepClips => "more clips are nested than one item can carry",
            ViewReason::Promoted => "a subtree moves, and costs less to show than to draw",
            ViewReason::Mask => "it holds the coverage of masks or a path",
            ViewReason::FilterInput => "a blur reads it",
            ViewReason::Blur => "it is a step of a blur",
            ViewReason::Backdrop => {
                "a blend mode or a backdrop filter reads what is behind the layer"
            }
            ViewReason::Operator => "as a mask or by its operator, it acts where it is transparent",
            ViewReason::SteadyBackdrop => "it keeps a filtered backdrop",
            ViewReason::Detour => "a backdrop filter reads pixels that must stay as they are",
        };
        let (size, kept) = (
            view.rect.size().to_u32().to_array(),
            view.kind == ViewKind::Kept,
        );
        Self {
            layer: name(forest, view.layer),
            size,
            kept,
            reason,
        }
    }
}

impl ExplainedDirect {
    fn new(forest: &Forest<'_>, direct: &Direct) -> Self {
        let reason = match direct.reason {
            DirectReason::NothingToGroup => "no effect applies to it as a whole",
            DirectReason::ItemsAreApart => "its items do not overlap, so each takes the effect",
            DirectReason::NothingToBlendWith => "its blended children lie over nothing",
            DirectReason::NeedsWhatIsBehind => "what is inside must see what is behind the layer",
            DirectReason::BlendsInHardware => "the GPU's blending does its blend mode",
            DirectReason::NotKept(obstacle) => why_not_kept(obstacle),
        };
        Self {
            layer: name(forest, direct.layer),
            reason,
        }
    }
}

fn why_not_kept(obstacle: NotKept) -> &'static str {
    match obstacle {
        NotKept::SwitchedOff => "it is not kept, as that is switched off",
        NotKept::MixesWithBehind => "it is not kept, as it mixes with what is behind it",
        NotKept::TextOverNothing => {
            "it is not kept, as its subpixel text lies on nothing of its own"
        }
        NotKept::UnderSoftClip => "it is not kept, as a slanted clip or a cut crosses it",
        NotKept::TooLarge => "it is not kept, as it would not fit in the budget or in a texture",
        NotKept::TooLittleNeeded => "it is not kept, as few of its pixels are drawn",
        NotKept::DoesNotMove => "it is not kept, as it has not moved",
        NotKept::LeavesTheGrid => "it is not kept, as it scales, turns or moves by part of a pixel",
        NotKept::TooCheap => "it is not kept, as it costs little more to draw than a view to show",
        NotKept::ChangesTooMuch => "it is not kept, as too much of it changes or comes into sight",
        NotKept::DidNotPay => "it is not kept for now, as its last view cost more than it saved",
        NotKept::BackdropChanges => "its backdrop is not kept, as most of that is new",
        NotKept::BackdropNotFollowed => "its backdrop is not kept inside a blur or a cut plane",
    }
}

impl ExplainedDraw {
    fn new(forest: &Forest<'_>, render_pass: usize, pass: &RenderPass, draw: &Draw) -> Self {
        let target = match pass.surface {
            Surface::Output => "the output".to_owned(),
            Surface::Pool(Pool::Even) => format!("page {} of the even views", pass.page),
            Surface::Pool(Pool::Odd) => format!("page {} of the odd views", pass.page),
        };
        let blend = match draw.blend {
            Blend::Replace => "opaque",
            Blend::Over => "over",
            Blend::Add => "add",
            Blend::Screen => "screen",
            Blend::Exclusion => "exclusion",
            Blend::Multiply => "multiply",
            Blend::OverIn(_) => "over, in one channel",
            Blend::AddWhite => "add white",
            Blend::RemoveWhite => "remove white",
            Blend::Operator(Operator::Copy) => "copy",
            Blend::Operator(Operator::DestinationOver) => "destination-over",
            Blend::Operator(Operator::SourceIn) => "source-in",
            Blend::Operator(Operator::DestinationIn) => "destination-in",
            Blend::Operator(Operator::SourceOut) => "source-out",
            Blend::Operator(Operator::DestinationOut) => "destination-out",
            Blend::Operator(Operator::SourceAtop) => "source-atop",
            Blend::Operator(Operator::DestinationAtop) => "destination-atop",
            Blend::Operator(Operator::Xor) => "xor",
        };
        let reason = match draw.reason {
            DrawReason::NewTarget => "it is the first of its render pass",
            DrawReason::BlendState => "it blends in another way",
            DrawReason::Texture => "it reads another texture",
            DrawReason::Shader => "it runs another shader",
            DrawReason::ConstantsFull => "the constants that one binding can reach were used up",
            DrawReason::NotBatched => {
                "batching is off, its policy refused, or it did not look back far enough"
            }
        };
        let features = draw.features.iter_names();
        let features = features.map(|(name, _)| name.to_lowercase());
        let features = features
            .chain(draw.paints.iter().map(PaintKind::name))
            .collect();
        Self {
            render_pass,
            target,
            blend,
            instances: draw.instances.len(),
            features,
            layer: name(forest, draw.layer),
            reason,
        }
    }
}

impl ExplainedLayer {
    fn new(forest: &Forest<'_>, culled: &Culled) -> Self {
        let (reason, hiders) = match &culled.cause {
            CullCause::Empty => ("it has nothing to show", &[][..]),
            CullCause::Outside => ("it is off screen or clipped away", &[][..]),
            CullCause::Undamaged => ("nothing changed where it is", &[][..]),
            CullCause::Hidden(hiders) => ("it is hidden", &hiders[..]),
        };
        let hidden_by = hiders.iter().map(|&hider| name(forest, hider)).collect();
        Self {
            layer: name(forest, culled.layer),
            content_only: culled.content_only,
            reason,
            hidden_by,
        }
    }
}

fn name(forest: &Forest<'_>, mut id: LayerId) -> String {
    let Some(tree) = forest.tree(id.tree()) else {
        return String::new();
    };
    let mut steps = Vec::new();
    let start = loop {
        match (tree.name(id), tree.parent(id)) {
            (Some(name), _) => break name,
            (None, None) => break "root",
            (None, Some(parent)) => {
                steps.extend(tree.children(parent).iter().position(|&child| child == id));
                id = parent;
            }
        }
    };
    steps
        .iter()
        .rev()
        .fold(start.to_owned(), |name, step| format!("{name}/{step}"))
}
