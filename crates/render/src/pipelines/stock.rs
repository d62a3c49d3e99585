//! The pipelines that are compiled before any frame asks for them.

use plyfold_batch::{Blend, Channel, Features, Operator, PaintKind, Variant};

/// A pipeline, apart from what it draws into.
#[derive(Clone, Copy)]
pub(super) struct StockItem {
    pub(super) blend: Blend,
    pub(super) variant: Variant,
}

fn item(blend: Blend, variant: Variant) -> StockItem {
    StockItem { blend, variant }
}

/// Between them, these can draw anything but the caller's shaders.
pub(super) fn sufficient(device: &wgpu::Device) -> impl Iterator<Item = StockItem> + use<> {
    let general = [
        Blend::Replace,
        Blend::Over,
        Blend::Add,
        Blend::Screen,
        Blend::Exclusion,
        Blend::Multiply,
        Blend::OverIn(Channel::Red),
        Blend::OverIn(Channel::Green),
        Blend::OverIn(Channel::Blue),
        Blend::Operator(Operator::DestinationOver),
        Blend::Operator(Operator::DestinationOut),
        Blend::Operator(Operator::SourceAtop),
        Blend::Operator(Operator::Xor),
    ]
    .map(|blend| item(blend, Variant::GENERAL));
    // An operator that clears only ever shows a view.
    let cut = Features::CLIPS | Features::CUTS | Features::MASK;
    let shows_view = |operator, features| {
        let variant = Variant::new(features, &[PaintKind::View]);
        item(Blend::Operator(operator), variant)
    };
    let special = [
        shows_view(Operator::Copy, cut | Features::BLEND),
        shows_view(Operator::DestinationIn, cut | Features::LUMINANCE),
        shows_view(Operator::SourceIn, Features::CUTS),
        shows_view(Operator::SourceOut, Features::CUTS),
        shows_view(Operator::DestinationAtop, Features::CUTS),
        item(Blend::AddWhite, Variant::default()),
        item(Blend::RemoveWhite, Variant::default()),
    ];
    let subpixel = Variant::GENERAL | Variant::new(Features::SUBPIXEL, &[]);
    let has_dual_source = device
        .features()
        .contains(wgpu::Features::DUAL_SOURCE_BLENDING);
    let subpixel = has_dual_source.then_some(item(Blend::Over, subpixel));
    general.into_iter().chain(special).chain(subpixel)
}

/// Leaner ones, for what most frames draw.
pub(super) fn common() -> [StockItem; 5] {
    let copies = Variant::new(Features::empty(), &[PaintKind::Image, PaintKind::View]);
    let blurs = Variant::new(Features::FILTERED, &[PaintKind::Step]);
    let edges = Features::PLACED | Features::OUTLINE | Features::FILTERED;
    let sprites = copies | Variant::new(edges, &[PaintKind::Alpha]);
    [
        item(Blend::Replace, Variant::WITHOUT_INTERFACES),
        item(Blend::Over, Variant::WITHOUT_INTERFACES),
        item(Blend::Replace, copies),
        item(Blend::Replace, blurs),
        item(Blend::Over, sprites),
    ]
}
