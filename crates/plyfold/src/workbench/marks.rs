//! Where a frame's work lies on the output: all that a debug view needs of the stages.

use plyfold_batch::Plan;
use plyfold_cull::{CullCause, Item, Paint, ViewKind, Visible};
use plyfold_geometry::PixelRect;
use plyfold_geometry::glam::Vec2;
use plyfold_tree::LayerId;

#[derive(Debug, Default)]
pub(super) struct Marks {
    /// In the order in which they were drawn.
    pub(super) quads: Vec<OutputQuad>,
    pub(super) damage: Vec<PixelRect>,
    /// Back to front.
    pub(super) views: Vec<ShownView>,
    /// The pieces of the output's opaque layers.
    pub(super) occluders: Vec<PixelRect>,
    /// The layers that any occluder hides wholly.
    pub(super) hidden: Vec<PixelRect>,
}

/// The pixels that one instance shades.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OutputQuad {
    /// The layer that it comes from.
    pub layer: LayerId,
    /// The number of its draw call, from 0; none for a piece that a clear draws.
    pub draw: Option<usize>,
    /// In pixels of the output, in order.
    pub corners: [Vec2; 4],
}

#[derive(Debug)]
pub(super) struct ShownView {
    pub(super) pixels: PixelRect,
    pub(super) is_kept: bool,
}

impl Marks {
    pub(super) fn of(visible: &Visible, plan: &Plan) -> Self {
        if visible.damage.is_empty() {
            return Self::default();
        }
        let in_place = views_in_place(visible);
        let quads = plan.quads.iter().filter(|quad| in_place[quad.view]);
        let hidden = visible.culled.iter().filter(|culled| {
            matches!(culled.cause, CullCause::Hidden(_)) && in_place[culled.view.index()]
        });
        Self {
            quads: quads
                .map(|quad| OutputQuad {
                    layer: quad.layer,
                    draw: quad.draw,
                    corners: quad.corners,
                })
                .collect(),
            damage: visible.damage.rects().to_vec(),
            views: shown_views(visible, &in_place),
            occluders: occluders(visible),
            hidden: hidden.map(|culled| culled.pixels).collect(),
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        let rects = self.damage.len() + self.views.len() + self.occluders.len() + self.hidden.len();
        (size_of_val(&self.quads[..]) + rects * size_of::<PixelRect>()) as u64
    }
}

/// For each view, whether its pixels lie where they show in the output. Those of a blur do not.
fn views_in_place(visible: &Visible) -> Vec<bool> {
    let mut in_place = vec![false; visible.views.len()];
    in_place[0] = true;
    for (index, view) in visible.views.iter().enumerate() {
        for item in &visible.items[view.items.clone()] {
            if let (Paint::View(shown), true) = (
                &item.paint,
                in_place[index] && item.to_view == Default::default(),
            ) {
                in_place[shown.index()] = true;
            }
        }
    }
    in_place
}

fn occluders(visible: &Visible) -> Vec<PixelRect> {
    let items = visible.items[visible.views[0].items.clone()].iter();
    let pieces = items
        .filter(|item| !matches!(item.paint, Paint::Background))
        .flat_map(|item| visible.pieces_of(item));
    pieces
        .filter(|piece| piece.replaces)
        .map(|piece| piece.pixels)
        .collect()
}

fn shown_views(visible: &Visible, in_place: &[bool]) -> Vec<ShownView> {
    let shown_by = |item: &Item| {
        let view = match item.paint {
            Paint::View(view) | Paint::ViewAlpha(view) => view,
            _ => item.style.mask.or(item.style.backdrop)?.view,
        };
        let pieces = visible.pieces_of(item).iter();
        Some(ShownView {
            pixels: pieces.fold(PixelRect::zero(), |all, piece| all.union(&piece.pixels)),
            is_kept: visible.view(view).kind == ViewKind::Kept,
        })
    };
    let views = visible.views.iter().zip(in_place);
    views
        .filter(|&(_, &in_place)| in_place)
        .flat_map(|(view, _)| visible.items[view.items.clone()].iter().rev())
        .filter_map(shown_by)
        .collect()
}
