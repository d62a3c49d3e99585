//! The decisions of the stages, in words.

use plyfold_batch::{Blend, DrawReason, Operator, RenderPass, Surface};
use plyfold_cull::{CullCause, DirectReason, NotKept, Pool, ViewReason};

/// The purpose of the render passes that draw into the output.
pub(super) const FOR_THE_OUTPUT: &str = "the output";

pub(super) fn why_view(reason: ViewReason) -> &'static str {
    match reason {
        ViewReason::Output => "it is the output",
        ViewReason::Group => {
            "opacity, a mask, a filter or a blend mode applies to items that may overlap"
        }
        ViewReason::Isolation => "what is inside must not mix with what is behind the layer",
        ViewReason::Rim => "items overlap on the anti-aliased edge of a clip",
        ViewReason::DeepClips => "more clips are nested than one item can carry",
        ViewReason::Promoted => "a subtree moves, and costs less to show than to draw",
        ViewReason::Raster => "the layer has a raster scale",
        ViewReason::Mask => "it holds the coverage of masks or a path",
        ViewReason::FilterInput => "a blur reads it",
        ViewReason::Blur => "it is a step of a blur",
        ViewReason::Backdrop => "a blend mode or a backdrop filter reads what is behind the layer",
        ViewReason::Operator => "as a mask or by its operator, it acts where it is transparent",
        ViewReason::SteadyBackdrop => "it keeps a filtered backdrop",
        ViewReason::Detour => "a backdrop filter reads pixels that must stay as they are",
    }
}

/// What views with this reason are called.
pub(super) fn purpose(reason: ViewReason) -> &'static str {
    match reason {
        ViewReason::Output => FOR_THE_OUTPUT,
        ViewReason::Group | ViewReason::Isolation | ViewReason::Operator => "groups",
        ViewReason::Rim | ViewReason::DeepClips => "clips",
        ViewReason::Promoted => "subtrees to keep",
        ViewReason::Raster => "pictures at a raster scale",
        ViewReason::Mask => "masks",
        ViewReason::FilterInput => "inputs of blurs",
        ViewReason::Blur => "blurs",
        ViewReason::Backdrop | ViewReason::SteadyBackdrop | ViewReason::Detour => "backdrops",
    }
}

pub(super) fn why_direct(reason: DirectReason) -> &'static str {
    match reason {
        DirectReason::NothingToGroup => "no effect applies to it as a whole",
        DirectReason::ItemsAreApart => "its items do not overlap, so each takes the effect",
        DirectReason::NothingToBlendWith => "its blended children lie over nothing",
        DirectReason::NeedsWhatIsBehind => "what is inside must see what is behind the layer",
        DirectReason::BlendsInHardware => "the GPU's blending does its blend mode",
        DirectReason::NotKept(obstacle) => why_not_kept(obstacle),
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
        NotKept::ByPolicy => "the experiment's policy does not keep it",
        NotKept::DidNotPay => "it is not kept for now, as its last view cost more than it saved",
        NotKept::BackdropChanges => "its backdrop is not kept, as most of that is new",
        NotKept::BackdropNotFollowed => "its backdrop is not kept inside a blur or a cut plane",
    }
}

pub(super) fn why_culled(cause: &CullCause) -> &'static str {
    match cause {
        CullCause::Empty => "it has nothing to show",
        CullCause::Outside => "it is off screen or clipped away",
        CullCause::Undamaged => "nothing changed where it is",
        CullCause::Unneeded => "the view that it is in needs no new pixel where it is",
        CullCause::Hidden(_) => "it is hidden",
        CullCause::HiddenInDamage(_) => "the part of it that would be drawn again is covered",
    }
}

pub(super) fn why_draw(reason: DrawReason) -> &'static str {
    match reason {
        DrawReason::NewTarget => "it is the first of its render pass",
        DrawReason::BlendState => "it blends in another way",
        DrawReason::Texture => "it reads another texture",
        DrawReason::Shader => "it runs another shader",
        DrawReason::ConstantsFull => "the constants that one binding can reach were used up",
        DrawReason::NotBatched => {
            "batching is off, its policy refused, or it did not look back far enough"
        }
    }
}

pub(super) fn target(pass: &RenderPass) -> String {
    match pass.surface {
        Surface::Output => "the output".to_owned(),
        Surface::Pool(Pool::Even) => format!("page {} of the even views", pass.page),
        Surface::Pool(Pool::Odd) => format!("page {} of the odd views", pass.page),
    }
}

pub(super) fn blend(blend: Blend) -> &'static str {
    match blend {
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
    }
}
