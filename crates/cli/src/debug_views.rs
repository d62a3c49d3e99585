//! Debug views: their names, their order, and what their colours mean.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use plyfold::DebugView;

/// Takes the name of a debug view.
pub(crate) fn parser() -> impl TypedValueParser<Value = DebugView> {
    PossibleValuesParser::new(DebugView::NAMED.iter().map(|&(name, _)| name)).try_map(|given| {
        let named = DebugView::NAMED
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given));
        named.map(|&(_, view)| view).ok_or("no such debug view")
    })
}

/// The view after `current`. After the last comes the picture itself.
pub(crate) fn next(current: Option<DebugView>) -> Option<DebugView> {
    let mut views = DebugView::NAMED.iter().map(|&(_, view)| view);
    match current {
        Some(current) => views.skip_while(|&view| view != current).nth(1),
        None => views.next(),
    }
}

pub(crate) fn legend(view: DebugView) -> String {
    let name = DebugView::NAMED
        .iter()
        .find(|&&(_, named)| named == view)
        .map_or("debug view", |&(name, _)| name);
    let meaning = match view {
        DebugView::Batches => "a colour for each draw call, where it redrew",
        DebugView::Overdraw => "shaded once is blue, then green, yellow, orange, red",
        DebugView::Damage => "what was redrawn is red",
        DebugView::Views => "drawn in this frame is orange, kept is green",
        DebugView::Culled => "layers behind opaque ones are magenta",
        DebugView::Atlas => "the pages that hold the images",
        _ => return name.to_owned(),
    };
    format!("{name}: {meaning}")
}
